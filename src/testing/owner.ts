import { id, ZeroAddress } from "ethers";
import { MockSolver__factory } from "../generated";
import { AtlasError } from "../base/errors";
import type { AtlasClient } from "../sdk";
import { tryCall } from "../sdk/chain";
import { isSigner } from "../sdk/context";
import type { Owner } from "./bid";

const SOLVER = MockSolver__factory.createInterface();
const INVALID_CALLER = id("InvalidCaller()").slice(0, 10);

/**
 * The first signer among `candidates` whose bids the solver accepts. `SolverBase` has no getter for its owner, but
 * refuses any other account before it does anything else.
 */
export async function findOwner(client: AtlasClient, solver: string, candidates: unknown[]): Promise<Owner> {
  for (const candidate of (candidates as Owner[]).filter(isSigner)) {
    const args = [await candidate.getAddress(), ZeroAddress, ZeroAddress, 0, "0x", "0x"] as const;
    const data = SOLVER.encodeFunctionData("atlasSolverCall", [...args]);
    const answer = await tryCall(client.provider, { from: client.addresses.atlas, to: solver, data });
    if (answer.data !== INVALID_CALLER) return candidate;
  }
  throw new AtlasError(
    "WRONG_SIGNER",
    "This solver's owner is neither its deployer nor a signer among its arguments, so nobody can sign its bids.",
    "Have its constructor pass msg.sender to SolverBase, or pass the owner as a signer instead of an address.",
  );
}
