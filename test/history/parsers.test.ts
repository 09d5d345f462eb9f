import { expect } from "chai";
import fc from "fast-check";
import { moment } from "../../src/history/report/range";
import { textCell } from "../../src/history/report/render/csv";
import { Timeline } from "../../src/history/report/timeline";

const SEEDED = { seed: 18, numRuns: 300 };

describe("a report's small parts", () => {
  it("reads lengths of time and dates as people type them", () => {
    const read = ["7d", " 1.5H ", "90 minutes", "2 weeks", "2026-03-01", "2026-03-01 12:30", "2026-03-01T12:30:05Z"];
    expect(read.map((text) => moment.read(text))).to.deep.equal([
      ...[604_800, 5_400, 5_400, 1_209_600].map((ago) => ({ ago })),
      ...[1_772_323_200, 1_772_368_200, 1_772_368_205].map((at) => ({ at })),
    ]);
    for (const text of ["7", "0d", "-1d", "5ms", "1 month", "2026-02-30", "2026-03-01T12:00+02:00", ""]) {
      expect(moment.read(text), text).to.equal(undefined);
    }
  });

  it("gives a finite moment or none, for any text", () => {
    const text = fc.oneof(fc.string(), fc.stringMatching(/^[\d.:TZ dhw-]{1,20}$/));
    const isSound = (typed: string) => Object.values(moment.read(typed) ?? {}).every(Number.isFinite);
    fc.assert(fc.property(text, isSound), SEEDED);
  });

  it("lets no cell of a CSV start as a formula, whichever separator splits it", () => {
    const text = fc.string({ unit: fc.constantFrom(...'=+-@,;" a1') });
    const isText = (symbol: string) => !/(^|[,;])[" ]*[=+@\d-]/.test(textCell(symbol));
    fc.assert(fc.property(text, isText), SEEDED);
    expect(textCell("USDC.e")).to.equal("USDC.e");
  });

  it("puts every auction in one of at most 49 buckets", () => {
    const times = fc.array(fc.oneof(fc.nat(4_000), fc.nat(2_000_000), fc.nat(2_000_000_000)), { minLength: 1 });
    const holds = (all: number[]) => {
      const timeline = new Timeline();
      for (const time of all) timeline.add(time, false);
      const { buckets } = timeline.result();
      return buckets.length <= 49 && buckets.reduce((sum, { auctions }) => sum + auctions, 0) === all.length;
    };
    fc.assert(fc.property(times, holds), SEEDED);
  });
});
