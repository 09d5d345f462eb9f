import type { Fork } from "../src/node";
import type { NetworkChain } from "../src/deploy";
import { typedInteger } from "../src/base/amounts";
import { AtlasError } from "../src/base/errors";
import { check, integer } from "../src/base/input";
import type { Host } from "./host";
import type { Arguments } from "./task";

/** `--atlas`, for every task that needs to find Atlas. */
export const ATLAS_OPTION = {
  kind: "option",
  description: "Atlas's address, over the config, the record and the book",
} as const;

/** `--yes`, for every task that spends. */
export const YES_FLAG = { kind: "flag", description: "Spend on a public chain without asking" } as const;

/** `--fork` and `--fork-block`. */
export const FORK_OPTIONS = {
  fork: { kind: "option", description: "Work on a local fork of the chain at this RPC URL, and send nothing to it" },
  forkBlock: { kind: "option", description: "The block to fork from. Default: the latest" },
} as const;

type ForkArguments = Partial<Arguments<typeof FORK_OPTIONS>>;

/** The chain that `--network` names, or with `--fork`, a fork that stands in for it. */
export async function chosenChain(host: Host, args: ForkArguments = {}): Promise<NetworkChain> {
  const { openChain } = await import("../src/deploy");
  const fork = await chosenFork(host, args);
  const network = await host.connect();
  if (fork) {
    const { rehearsalOf } = await import("../src/node");
    return openChain(await rehearsalOf(network, fork));
  }
  const chain = await openChain(network);
  // A fork that the config or another tool started has the same traps as ours.
  const { prepareFork } = await import("../src/chain/fork");
  if (chain.kind === "fork") await prepareFork(chain.provider);
  return chain;
}

/** Starts the fork that `--fork` asks for, if it does. */
export async function chosenFork(host: Host, { fork, forkBlock }: ForkArguments): Promise<Fork | undefined> {
  if (forkBlock === undefined) return fork === undefined ? undefined : host.fork(fork);
  if (fork === undefined) {
    throw new AtlasError("INVALID_ARGUMENT", "--fork-block needs --fork.", "Add --fork URL, or leave it out.");
  }
  const number = typedInteger.read(forkBlock);
  const rule = {
    ...integer(0),
    expected: "a block number",
    remedy: "Give digits, or leave it out for the latest block.",
  };
  return host.fork(fork, check(rule, number === undefined ? undefined : Number(number), "--fork-block"));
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
