import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";

/** Compares a value with test/snapshots/NAME.json, or with UPDATE_SNAPSHOTS=1 writes it there. */
export function expectSnapshot(name: string, actual: unknown): void {
  const stored = readSnapshot(`${name}.json`, `${JSON.stringify(actual, null, 2)}\n`);
  expect(actual, advice(`${name}.json`)).to.deep.equal(JSON.parse(stored));
}

/** The same for a text, whose file is named in full. */
export function expectTextSnapshot(name: string, actual: string): void {
  expect(actual, advice(name)).to.equal(readSnapshot(name, actual).replaceAll("\r\n", "\n"));
}

function readSnapshot(name: string, update: string): string {
  const file = path.join(__dirname, "..", "snapshots", name);
  if (process.env.UPDATE_SNAPSHOTS === "1") {
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, update);
  }
  return readFileSync(file, "utf8");
}

function advice(name: string): string {
  return `${name} has drifted. If that is meant, run this test with UPDATE_SNAPSHOTS=1`;
}
