import { type AddressLike, resolveAddress, ZeroAddress } from "ethers";
import { type CallConfigLike, decodeCallConfig, encodeCallConfig } from "../../src/sdk";
import type { AtlasFixture } from "../../src/testing";
import { ProbeControl__factory } from "../../typechain-types";

// Both in the order of ProbeControl's enums.
const HOOKS = ["PreOps", "User", "PreSolver", "PostSolver", "Allocate"] as const;
const ACTIONS = [
  "Nothing",
  "Revert",
  "BurnGas",
  "PullUserTokens",
  "PullDAppTokens",
  "BorrowAndKeep",
  "BorrowAndRepay",
  "Contribute",
  "PayUser",
  "SendBidToSolver",
  "ApproveSolver",
] as const;

export interface ProbeOptions {
  flags: CallConfigLike;
  /** What each hook does. A hook runs only if the flags ask for it. */
  hooks?: Partial<Record<(typeof HOOKS)[number], (typeof ACTIONS)[number]>>;
  /** Default: the native token. The hooks pull and pay this token, or WETH if bids are native. */
  bidToken?: AddressLike;
  limits?: { solverGas?: number; dappGas?: number; bundlerSurcharge?: number };
}

/**
 * Deploys and enables a module with any legal flags. `call` is a user call that succeeds, with or without
 * `delegateUser`, so the answer can be spread into a request: `atlas.metacall({ ...probe, solvers })`.
 */
export async function deployProbe(atlas: AtlasFixture, { flags, hooks = {}, bidToken, limits = {} }: ProbeOptions) {
  const bids = await resolveAddress(bidToken ?? ZeroAddress);
  const module = await atlas.deployModule(
    new ProbeControl__factory(),
    decodeCallConfig(encodeCallConfig(flags)),
    bids === ZeroAddress ? atlas.weth : bids,
    bids,
    Uint8Array.from(HOOKS, (hook) => ACTIONS.indexOf(hooks[hook] ?? "Nothing")),
    [limits.solverGas ?? 0, limits.dappGas ?? 0, limits.bundlerSurcharge ?? 0],
  );
  return { module, call: await module.act.populateTransaction(false) };
}

export type Probe = Awaited<ReturnType<typeof deployProbe>>;
