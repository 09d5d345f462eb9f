import { getAddress } from "ethers";
import { AtlasError } from "../base/errors";
import { printable } from "../base/text";
import { declaredOwner, type KeyHolders, ownerOf, readKeyHolders } from "../deploy";
import { readWords } from "../core/read";
import { encodeCall } from "../protocol/encoding";
import type { Release } from "../protocol/releases";
import type { AtlasAddresses, AtlasClient, Bond } from "../sdk";
import { hasSolverEntry, probeSolver } from "../core/solver-guards";
import type { OperationContext } from "./context";
import { findTarget, nameOf, type OperationTarget } from "./target";

/** A solver, with its owner's atlETH if the owner can be found. */
export interface SolverStatus extends Partial<Bond> {
  kind: "solver";
  id?: string;
  address: string;
  owner?: string;
  pendingOwner?: string;
  /** The keys that may bid besides the owner, each with its own atlETH. Missing if the solver cannot have any. */
  bidders?: (Bond & { address: string })[];
  /** What its bidding keys may draw a day for their bonds. Missing unless it inherits `SolverUpkeep`. */
  dailyTopUp?: bigint;
  atlas: AtlasAddresses;
  release: Release;
}

/** Whether the record or the code says that a target is a solver. */
export function isSolver(target: OperationTarget, code: string): boolean {
  return target.entry?.kind === "solver" || hasSolverEntry(code);
}

/** Finds the solver that an id or an address stands for. */
export async function findSolver(context: OperationContext, typed: string): Promise<OperationTarget> {
  const target = await findTarget(context, typed);
  if (isSolver(target, await context.chain.provider.getCode(target.address))) return target;
  const remedy = "Check the address and --network. atlas:status lists what this project has deployed.";
  throw new AtlasError("UNKNOWN_CONTRACT", `${nameOf(target)} is not a solver on this chain.`, remedy);
}

/** The Atlas that a solver admits, or else the recorded one, or else the chain's. */
export async function atlasOfSolver(context: OperationContext, target: OperationTarget): Promise<AtlasClient> {
  const recorded = target.entry?.atlas && getAddress(target.entry.atlas);
  const atlas = (await probeSolver(context.chain.rpc, target.address)).atlas ?? recorded;
  return atlas ? context.atlasOf(nameOf(target), atlas) : (await context.atlas()).client;
}

/** Reads a solver's owner and bidding keys, and the atlETH of each. */
export async function solverStatus(context: OperationContext, target: OperationTarget): Promise<SolverStatus> {
  const { id, address } = target;
  const client = await atlasOfSolver(context, target);
  const holders = await readKeyHolders(context.chain.provider, address);
  const owner = holders?.owner ?? (await soleOwner(context, target));
  const withBond = async (key: string): Promise<Bond & { address: string }> => ({
    address: key,
    ...(await client.getBond(key)),
  });
  return {
    kind: "solver",
    id,
    address,
    owner,
    pendingOwner: holders?.pendingOwner,
    ...(owner && (await client.getBond(owner))),
    bidders: holders && (await Promise.all(holders.bidders.map(withBond))),
    dailyTopUp: holders && (await readWords(context.chain.rpc, address, encodeCall("dailyTopUp()"))).at(0),
    atlas: client.addresses,
    release: client.release,
  };
}

/** The project's solvers, recorded or Ignition's, on one Atlas that can have bidding keys. */
export async function recordedKeyHolders(
  context: OperationContext,
  atlas: string,
): Promise<(KeyHolders & { id: string })[]> {
  const found: (KeyHolders & { id: string })[] = [];
  const entries = Object.entries((await context.recordIfReadable())?.contracts ?? {});
  const all = [...entries.map(([id, entry]) => ({ ...entry, id })), ...(await context.ignitionTargets())];
  for (const solver of all) {
    if (solver.kind !== "solver" || getAddress(solver.atlas ?? atlas) !== atlas) continue;
    const holders = await readKeyHolders(context.chain.provider, solver.address);
    if (holders) found.push({ ...holders, id: printable(solver.id, 100) });
  }
  return found;
}

async function soleOwner(context: OperationContext, target: OperationTarget): Promise<string | undefined> {
  const { provider } = context.chain;
  const { address, entry } = target;
  const admitted = (await probeSolver(context.chain.rpc, address)).owner;
  if (admitted) return admitted;
  const likely = await (entry ? ownerOf(provider, entry) : declaredOwner(provider, address));
  if (likely)
    context.warn(
      `${nameOf(target)} does not guard its entry as SolverBase does, so ${likely} is only its likely owner.`,
    );
  return likely;
}
