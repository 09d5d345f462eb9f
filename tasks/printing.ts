import type { NetworkChain, PreparedCall } from "../src/deploy";

/** Labels and their values in two columns. A value that is undefined is left out. */
export function table(values: Record<string, string | number | bigint | undefined>): string[] {
  const rows = Object.entries(values).filter(([, value]) => value !== undefined);
  const width = Math.max(...rows.map(([label]) => label.length)) + 2;
  return rows.map(([label, value]) => `  ${label.padEnd(width)}${value}`);
}

/** The chain of a result, as JSON shows it. `symbol` is the unit of its native token. */
export type NetworkSummary = Pick<NetworkChain, "name" | "kind" | "symbol"> & { chainId: number };

/** What a result says of its chain. */
export function summarizeNetwork({ name, id, kind, symbol }: NetworkChain): NetworkSummary {
  return { name, chainId: id, kind, symbol };
}

/** A network, as it ends a sentence. */
export function where({ name, chainId, kind }: NetworkSummary): string {
  return `${kind === "fork" ? "a fork of" : `${name},`} chain ${chainId}`;
}

/** A transaction for another account to send. */
export function describeCall({ description, from, to, value, data }: PreparedCall): string[] {
  return [`${description} takes this transaction from ${from}:`, ...table({ to, value: `${value} wei`, data })];
}
