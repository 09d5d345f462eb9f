import type { Chain } from "../src/deploy/network/chain";
import { AtlasError } from "../src/protocol/errors";
import type { Host } from "./host";

/** `--atlas`, for every task that needs to find Atlas. */
export const ATLAS_OPTION = {
  kind: "option",
  description: "Atlas's address, over the config, the record and the book",
} as const;

/** `--yes`, for every task that spends. */
export const YES_FLAG = { kind: "flag", description: "Spend on a public chain without asking" } as const;

/** The chain that `--network` names. */
export async function chosenChain(host: Host): Promise<Chain> {
  const { openChain } = await import("../src/deploy/network/chain");
  return openChain(await host.connect());
}

/** Asks a person at a terminal before real money is spent. A script has to pass `--yes`. */
export async function approveSpending(yes: boolean, plan: string): Promise<void> {
  if (yes) return;
  if (!process.stdin.isTTY || !process.stderr.isTTY) {
    throw new AtlasError("CONFIRMATION_REQUIRED", plan, "Nothing was sent. With no terminal to ask at, pass --yes.");
  }
  const { confirm } = await import("@clack/prompts");
  const answer = await confirm({ message: `${plan} Go ahead?`, initialValue: false, output: process.stderr });
  if (answer !== true) throw new AtlasError("CANCELLED", "Cancelled.", "Nothing was sent.");
}
