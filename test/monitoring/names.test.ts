import { readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";

const read = (file: string) => readFileSync(path.join(__dirname, "..", "..", file), "utf8");
const DECLARED = { auctioneer: "src/gateway/live/metrics.ts", solver: "src/solver/telemetry/metrics.ts" };

describe("the alert rules and the dashboard", () => {
  it("name only metrics that are served", () => {
    const served = Object.entries(DECLARED).flatMap(([prefix, file]) =>
      Array.from(read(file).matchAll(/spec\(\s*"(\w+)"/g), ([, name]) => `${prefix}_${name}`),
    );
    for (const file of ["alerts.yml", "dashboard.json"]) {
      const used = read(`monitoring/${file}`).match(/\b(auctioneer|solver)_\w+/g)!;
      expect(served).to.include.members([...new Set(used.map((name) => name.replace(/_bucket$/, "")))]);
    }
  });

  it("have each rule in the manual, and in a test", () => {
    for (const [, alert] of read("monitoring/alerts.yml").matchAll(/- alert: (\w+)/g)) {
      expect(read("docs/monitoring.md")).to.include(`\`${alert}\``);
      expect(read("test/monitoring/alerts.test.yml")).to.include(`alertname="${alert}"`);
    }
  });
});
