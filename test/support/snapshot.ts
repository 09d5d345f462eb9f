import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";

/** Compares a value with test/snapshots/NAME.json, or with UPDATE_SNAPSHOTS=1 writes it there. */
export function expectSnapshot(name: string, actual: unknown): void {
  const file = path.join(__dirname, "..", "snapshots", `${name}.json`);
  if (process.env.UPDATE_SNAPSHOTS === "1") {
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, `${JSON.stringify(actual, null, 2)}\n`);
  }
  const advice = `${name}.json has drifted. If that is meant, run this test with UPDATE_SNAPSHOTS=1`;
  expect(actual, advice).to.deep.equal(JSON.parse(readFileSync(file, "utf8")));
}
