import type { PreparedCall } from "../src/deploy/calls";

/** Labels and their values in two columns. A value that is undefined is left out. */
export function table(values: Record<string, string | number | bigint | undefined>): string[] {
  const rows = Object.entries(values).filter(([, value]) => value !== undefined);
  const width = Math.max(...rows.map(([label]) => label.length)) + 2;
  return rows.map(([label, value]) => `  ${label.padEnd(width)}${value}`);
}

/** Wei as whole tokens. ethers has this too, but loads too slowly for every Hardhat command. */
export function tokens(wei: bigint): string {
  const digits = wei.toString().padStart(19, "0");
  return `${digits.slice(0, -18)}.${digits.slice(-18)}`.replace(/\.?0+$/, "");
}

/** A transaction for another account to send. */
export function describeCall({ description, from, to, value, data }: PreparedCall): string[] {
  return [`${description} takes this transaction from ${from}:`, ...table({ to, value, data })];
}
