// `npm run demo`: two scaffolded bots compete for the liquidation that a price update causes.
import { rmSync } from "node:fs";
import path from "node:path";
import { describeReport } from "./report";
import { runDemo } from "./run";

async function main(): Promise<void> {
  const folder = path.join(__dirname, "..", "..", ".scratch", "demo");
  rmSync(folder, { recursive: true, force: true });
  const report = await runDemo(folder, console.log);
  console.log(["", ...describeReport(report), "The bots and their journals stay in .scratch/demo."].join("\n"));
  if (report.debtLeft > 0n) process.exitCode = 1;
}

void main();
