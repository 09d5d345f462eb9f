import { id, Interface, ZeroAddress, ZeroHash } from "ethers";
import { MockSolver__factory } from "../generated";
import { AtlasError } from "../base/errors";
import { call } from "../chain/call";
import { sameAddress } from "../protocol/operations";
import type { AtlasClient } from "../sdk";
import { isSigner } from "../adapters/ethers/context";
import { transact } from "../adapters/ethers/transact";
import type { Owner } from "./bid";

const SOLVER = MockSolver__factory.createInterface();
const KIT_SOLVER = new Interface([
  "function owner() view returns (address)",
  "function isBidder(address) view returns (bool)",
  "function setBidder(address, bool)",
]);
const INVALID_CALLER = id("InvalidCaller()").slice(0, 10);

/** The first signer among `candidates` that owns the solver. */
export async function findOwner(client: AtlasClient, solver: string, candidates: unknown[]): Promise<Owner> {
  const kitOwner = await readKitOwner(client, solver);
  for (const candidate of (candidates as Owner[]).filter(isSigner)) {
    const address = await candidate.getAddress();
    if (kitOwner ? sameAddress(kitOwner, address) : await acceptsBidsOf(client, solver, address)) return candidate;
  }
  throw new AtlasError(
    "WRONG_SIGNER",
    "This solver's owner is neither its deployer nor a signer among its arguments, so nobody can sign its bids.",
    "Pass the owner as a signer instead of an address, or leave out a last parameter named owner.",
  );
}

/** Has the owner of a solver that is built on the kit admit a bidding key. */
export async function admitBidder(client: AtlasClient, solver: string, owner: Owner, bidder: string): Promise<void> {
  if (!(await readKitOwner(client, solver))) {
    throw new AtlasError(
      "INVALID_ARGUMENT",
      "This solver has no isBidder and setBidder, so only its owner can bid.",
      "Build it on the kit, as the presets of atlas:new-solver are.",
    );
  }
  const data = KIT_SOLVER.encodeFunctionData("setBidder", [bidder, true]);
  await transact(owner, { to: solver, data }, "Admitting the bidding key");
}

/** The owner of a solver that has bidding keys. */
async function readKitOwner({ rpc }: AtlasClient, to: string): Promise<string | undefined> {
  const readWord = async (name: string, args: unknown[]): Promise<string | undefined> => {
    const { reverted, data } = await call(rpc, { to, data: KIT_SOLVER.encodeFunctionData(name, args) });
    return !reverted && data.length === ZeroHash.length ? data : undefined;
  };
  const owner = (await readWord("isBidder", [ZeroAddress])) && (await readWord("owner", []));
  return owner && `0x${owner.slice(-40)}`;
}

/** `SolverBase` has no getter for its owner, but refuses any other account before it does anything else. */
async function acceptsBidsOf(client: AtlasClient, solver: string, account: string): Promise<boolean> {
  const data = SOLVER.encodeFunctionData("atlasSolverCall", [account, ZeroAddress, ZeroAddress, 0, "0x", "0x"]);
  const answer = await call(client.rpc, { from: client.addresses.atlas, to: solver, data });
  return answer.data !== INVALID_CALLER;
}
