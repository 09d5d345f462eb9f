// `npm run test:monitoring`: tests the alert rules, and parses the dashboard's queries. It needs promtool on the PATH.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";

const shipped = (name) => path.join(import.meta.dirname, "..", "..", "monitoring", name);
const promtool = (...args) => execFileSync("promtool", args, { stdio: "inherit" });

// promtool parses queries only as rules.
const rules = JSON.parse(readFileSync(shipped("dashboard.json"), "utf8"))
  .panels.flatMap(({ targets = [] }) => targets)
  .map(({ expr }, index) => ({ record: `query_${index}`, expr: expr.replaceAll("$__rate_interval", "5m") }));
if (rules.length === 0) throw new Error("The dashboard has no query.");

const folder = mkdtempSync(path.join(os.tmpdir(), "dashboard-"));
try {
  const queries = path.join(folder, "queries.yml");
  writeFileSync(queries, JSON.stringify({ groups: [{ name: "dashboard", rules }] }));
  promtool("check", "rules", shipped("alerts.yml"), queries);
  promtool("test", "rules", path.join(import.meta.dirname, "alerts.test.yml"));
} finally {
  rmSync(folder, { recursive: true });
}
