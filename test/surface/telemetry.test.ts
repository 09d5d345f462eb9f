// Dashboards and alerts match on these names, so the lists may only grow.
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { Metrics } from "../../src/solver/telemetry/metrics";
import released from "../released/telemetry.json";
import { expectSnapshot } from "../support/snapshot";

const SOLVER = path.join(__dirname, "..", "..", "src", "solver");
/** Texts of the same shape that are not events. */
const OTHER = ["engine.add", "solver.journal", "venue.strategy"];

function logEvents(): string[] {
  const files = (readdirSync(SOLVER, { recursive: true }) as string[]).filter((file) => file.endsWith(".ts"));
  const texts = files.flatMap(
    (file) => readFileSync(path.join(SOLVER, file), "utf8").match(/(?<=")[a-z]+\.[a-z-]+(?=")/g) ?? [],
  );
  return [...new Set(texts)].filter((text) => !OTHER.includes(text)).sort();
}

function metrics(): string[] {
  const all = new Metrics()["registry"].getMetricsAsArray() as unknown as Record<string, string>[];
  return all.map(({ name, type, labelNames }) => `${type} ${name}{${labelNames}}`).sort();
}

describe("a bot's log events and metrics", () => {
  it("include the released ones", () => {
    expect(logEvents()).to.include.members(released.events);
    expect(metrics()).to.include.members(released.metrics);
  });

  it("are these", () => expectSnapshot("telemetry", { events: logEvents(), metrics: metrics() }));
});
