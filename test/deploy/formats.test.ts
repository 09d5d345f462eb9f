import { readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { readRecord } from "../../src/deploy/record/file";
import { FORMAT } from "../../src/deploy/record/schema";

// Each file is a record as a release wrote it. Add one for a new format, and never edit one.
describe("a record of every format", () => {
  for (let format = 1; format <= FORMAT; format++) {
    it(`opens whole: format ${format}`, () => {
      const file = path.join(__dirname, "formats", `${format}.json`);
      const record = readRecord(file, 8453);
      expect(record).to.deep.equal(JSON.parse(readFileSync(file, "utf8")));
      expect(record.contracts.ArgumentsModule.replaced).to.have.length(1);
      expect(record.pending?.id).to.equal("SoundModule");
    });
  }
});
