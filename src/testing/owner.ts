import { AtlasError } from "../base/errors";
import { call } from "../chain/call";
import type { Account, Rpc } from "../chain/ports";
import { encodeFunction } from "../core/contract";
import { readAddress, readWords } from "../core/read";
import { transact } from "../core/send";
import { abi } from "../generated/abi/MockSolver";
import { encodeCall, selectorOf } from "../protocol/encoding";
import { sameAddress, ZERO_ADDRESS } from "../protocol/operations";
import { accountOf } from "./library";
import type { Runtime } from "./runtime";

/** The first signer among `candidates` that owns the solver. */
export async function findOwner(runtime: Runtime, solver: string, candidates: readonly unknown[]): Promise<object> {
  const kitOwner = await readKitOwner(runtime.rpc, solver);
  for (const candidate of candidates) {
    if (!runtime.library.isSigner(candidate)) continue;
    const { address } = await accountOf(runtime, candidate);
    if (kitOwner ? sameAddress(kitOwner, address) : await acceptsBidsOf(runtime, solver, address)) return candidate;
  }
  throw new AtlasError(
    "WRONG_SIGNER",
    "This solver's owner is neither its deployer nor a signer among its arguments, so nobody can sign its bids.",
    "Pass the owner as a signer instead of an address, or leave out a last parameter named owner.",
  );
}

/** Has the owner of a solver that is built on the kit admit a bidding key. */
export async function admitBidder(rpc: Rpc, solver: string, owner: Account, bidder: string): Promise<void> {
  if (!(await readKitOwner(rpc, solver))) {
    throw new AtlasError(
      "INVALID_ARGUMENT",
      "This solver has no isBidder and setBidder, so only its owner can bid.",
      "Build it on the kit, as the presets of atlas:new-solver are.",
    );
  }
  const data = encodeCall("setBidder(address,bool)", bidder, true);
  await transact(rpc, owner, { to: solver, data }, "Admitting the bidding key");
}

/** The owner of a solver that has bidding keys. */
async function readKitOwner(rpc: Rpc, solver: string): Promise<string | undefined> {
  const words = await readWords(rpc, solver, encodeCall("isBidder(address)", ZERO_ADDRESS));
  return words.length === 1 ? readAddress(rpc, solver, "owner()") : undefined;
}

/** `SolverBase` has no getter for its owner, but refuses any other account before it does anything else. */
async function acceptsBidsOf({ rpc, context }: Runtime, solver: string, account: string): Promise<boolean> {
  const data = encodeFunction(abi, "atlasSolverCall", [account, ZERO_ADDRESS, ZERO_ADDRESS, 0n, "0x", "0x"]);
  const answer = await call(rpc, { from: context.addresses.atlas, to: solver, data });
  return answer.data !== selectorOf("InvalidCaller()");
}
