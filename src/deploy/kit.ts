// The functions of contracts/kit that the tasks use. They are found by signature, so a user's own contract may have them.
import { Contract, Interface, type Provider, ZeroAddress } from "ethers";
import { tryRead } from "../adapters/ethers/try-read";

/** A module's pause and its longest deadline. */
export const MODULE_GUARDS = new Interface([
  "function paused() view returns (bool)",
  "function pause()",
  "function unpause()",
  "function maxDeadlineBlocks() view returns (uint256)",
  "function setMaxDeadlineBlocks(uint256)",
]);

/** A solver's owner and its bidding keys. */
export const BIDDING_KEYS = new Interface([
  "function owner() view returns (address)",
  "function pendingOwner() view returns (address)",
  "function bidders() view returns (address[])",
  "function setBidder(address, bool)",
]);

/** What a module says of its guards. A guard that it lacks is undefined. */
export interface GuardState {
  paused?: boolean;
  /** How many blocks ahead an operation's deadline may be. */
  maxDeadlineBlocks?: bigint;
}

/** Who holds a solver that has bidding keys. */
export interface KeyHolders {
  owner: string;
  pendingOwner?: string;
  /** The owner may bid without being among these. */
  bidders: string[];
}

/** Reads a module's pause and longest deadline. */
export async function readGuards(provider: Provider, module: string): Promise<GuardState> {
  const contract = new Contract(module, MODULE_GUARDS, provider);
  const [paused, maxDeadlineBlocks] = await Promise.all([
    tryRead(contract.paused() as Promise<boolean>),
    tryRead(contract.maxDeadlineBlocks() as Promise<bigint>),
  ]);
  return { paused, maxDeadlineBlocks };
}

/** Reads a solver's owner and bidding keys, or gives undefined if it is not of the kind that has keys. */
export async function readKeyHolders(provider: Provider, solver: string): Promise<KeyHolders | undefined> {
  const contract = new Contract(solver, BIDDING_KEYS, provider);
  const bidders = await tryRead(contract.bidders().then((keys: string[]) => [...keys]));
  const owner = bidders && (await declaredOwner(provider, solver));
  if (!bidders || !owner) return undefined;
  const offered = await tryRead(contract.pendingOwner() as Promise<string>);
  return { owner, pendingOwner: offered === ZeroAddress ? undefined : offered, bidders };
}

/** What a contract's `owner()` returns, if it has one. */
export function declaredOwner(provider: Provider, address: string): Promise<string | undefined> {
  return tryRead(new Contract(address, BIDDING_KEYS, provider).owner() as Promise<string>);
}
