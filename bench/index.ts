// `npm run bench [-- GROUP...]` prints each figure beside its baseline. Each group has a process to itself.
import { fork } from "node:child_process";
import { once } from "node:events";
import os from "node:os";
import type { Row } from "./measure";

const GROUPS: Record<string, () => Promise<Row[]>> = {
  metacall: async () => (await import("./helpers")).metacallRows(),
  fixture: async () => (await import("./helpers")).fixtureRows(),
  solvers: async () => (await import("./helpers")).solverCountRows(),
  suite: async () => (await import("./helpers")).suiteRows(),
  solver: async () => (await import("./solver")).solverRows(),
  routing: async () => (await import("./routing")).routingRows(),
  splits: async () => (await import("./routing")).splitRows(),
  borrowers: async () => (await import("./lending")).borrowerRows(),
  index: async () => (await import("./lending")).indexRows(),
  liquidator: async () => (await import("./liquidator")).latencyRows(),
  choices: async () => (await import("./liquidator")).choiceRows(),
  chain: async () => (await import("./chain-costs")).chainRows(),
  swaps: async () => (await import("./swaps")).swapRows(),
  auctioneer: async () => (await import("./auctioneer")).auctioneerRows(),
  auctions: async () => (await import("./auctioneer")).auctioneerLoadRows(),
  report: async () => (await import("./report")).reportRows(),
  browser: async () => (await import("./browser")).browserRows(),
  solidity: async () => (await import("./solidity")).solidityRows(),
  hardhat2: async () => (await import("./installed")).installedRows(2),
  hardhat3: async () => (await import("./installed")).installedRows(3),
};
const WIDTHS = [44, 14, 42, 8, 18];

async function main(names: string[]): Promise<void> {
  const unknown = names.find((name) => !Object.hasOwn(GROUPS, name));
  if (unknown) throw new Error(`${unknown} is not a group. Choose from ${Object.keys(GROUPS).join(", ")}.`);
  if (process.send) return void process.send(await GROUPS[names[0]](), () => process.exit());

  const cpus = os.cpus();
  console.log(`Node.js ${process.version}, ${cpus.length} x ${cpus[0].model}, load ${os.loadavg()[0].toFixed(1)}\n`);
  print(["Figure", "Ours", "Baseline", "Ratio", "Target"]);
  for (const name of names.length > 0 ? names : Object.keys(GROUPS)) {
    const child = fork(__filename, [name]);
    child.on("message", (rows: Row[]) => rows.map(cells).forEach(print));
    if ((await once(child, "close"))[0] !== 0) throw new Error(`The group ${name} failed.`);
  }
}

function cells({ figure, unit, value, baseline, target }: Row): string[] {
  const amount = (number: number): string =>
    `${number.toLocaleString("en-US", number < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 })} ${unit}`;
  const verdict = (limit: string, isMet: boolean): string[] => [limit, isMet ? "met" : "MISSED"];
  const judge = (): string[] => {
    if (target === undefined) return [];
    if ("times" in target) return verdict(`${target.times} times`, value <= target.times * baseline!.value);
    if ("min" in target) return verdict(amount(target.min), value >= target.min);
    return verdict(amount(target.max), value <= target.max);
  };
  return [
    figure,
    amount(value),
    baseline ? `${amount(baseline.value)}, ${baseline.name}` : "",
    baseline ? (value / baseline.value).toFixed(2) : "",
    ...judge(),
  ];
}

function print(line: string[]): void {
  console.log(
    line
      .map((cell, column) => cell.padEnd(WIDTHS[column] ?? 0))
      .join("")
      .trimEnd(),
  );
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error);
  process.exit(1);
});
