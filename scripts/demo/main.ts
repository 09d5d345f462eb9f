// `npm run demo`: two scaffolded bots compete for the liquidations that price updates cause on real Aave.
import { rmSync } from "node:fs";
import path from "node:path";
import { runDemo } from "./run";

async function main(): Promise<void> {
  const folder = path.join(__dirname, "..", "..", ".scratch", "demo");
  rmSync(folder, { recursive: true, force: true });
  const { stillUnder } = await runDemo(folder, console.log);
  if (stillUnder > 0) process.exitCode = 1;
}

void main();
