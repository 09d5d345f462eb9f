import type { Provider } from "ethers";
import { formatAmount, formatUnits } from "../base/amounts";
import { isAtlasError } from "../base/errors";
import { bondRequest } from "../core/bond-plan";
import type { AtlasClient } from "../sdk";
import { ethersRpc } from "../adapters/ethers/rpc";
import { probeSolver } from "../core/solver-guards";
import { type PreparedCall, prepareCall } from "./calls";
import type { Deployable } from "./deployable";
import { BIDDING_KEYS, declaredOwner, type KeyHolders, readKeyHolders } from "./kit";
import { accountsOf } from "./network/chain";
import type { SetupOptions } from "./options";
import type { RecordEntry } from "./record/schema";
import type { SetupSteps } from "./setup-steps";

/** A solver, as the chain reports it. */
export interface SolverState {
  kind: "solver";
  /** The account that holds the contract. It may always bid. */
  owner: string;
  /** The owner again, so that a script can read one field of either kind. */
  governance: string;
  /** The owner's bond. */
  bonded: bigint;
  /** The keys that may bid besides the owner, each with its own bond. Missing if the solver cannot have any. */
  bidders?: { address: string; bonded: bigint }[];
  /** What other accounts have yet to send. */
  calls: PreparedCall[];
}

/** Admits a solver's bidding keys, brings the bond of each account that bids up to `options.bond`, and reads it back. */
export async function setUpSolver(
  steps: SetupSteps,
  client: AtlasClient,
  entry: RecordEntry,
  options: SetupOptions & { contract: Deployable },
): Promise<SolverState> {
  const { provider } = steps.sender.chain;
  const holders = options.contract.hasBidders ? await readKeyHolders(provider, entry.address) : undefined;
  const owner = holders?.owner ?? (await ownerOf(provider, entry, options.contract.parameters));
  const accounts = holders ? await admitBidders(steps, entry, holders, options.bidders) : [owner];
  if (options.bond !== undefined) {
    for (const account of accounts) await topUpBond(steps, client, { account, owner, target: options.bond });
  }

  const bondOf = async (address: string): Promise<{ address: string; bonded: bigint }> => ({
    address,
    bonded: (await client.getBond(address)).bonded,
  });
  const keys = holders && (await readKeyHolders(provider, entry.address))?.bidders;
  const bidders = keys && (await Promise.all(keys.map(bondOf)));
  const { bonded } = await bondOf(owner);
  return { kind: "solver", owner, governance: owner, bonded, bidders, calls: steps.calls };
}

/** The signer that a solver admits. Failing that, its `owner()`, then an argument of that name, then the deployer. */
export async function ownerOf(
  provider: Provider,
  entry: RecordEntry,
  parameters: Deployable["parameters"] = [],
): Promise<string> {
  const { owner } = await probeSolver(ethersRpc(provider), entry.address);
  const index = parameters.findIndex(({ name, type }) => type === "address" && /^_*(initial)?_?owner_*$/i.test(name));
  const argument = index < 0 ? undefined : (entry.arguments[index] as string);
  return owner ?? (await declaredOwner(provider, entry.address)) ?? argument ?? entry.transactions[0].from;
}

// Gives the accounts that are meant to bid: the named keys, else the solver's own, else whoever deployed it.
async function admitBidders(
  steps: SetupSteps,
  { address, transactions: [creation] }: RecordEntry,
  { owner, bidders }: KeyHolders,
  named: string[],
): Promise<string[]> {
  if (named.length === 0 && bidders.length > 0) return bidders;
  const { provider } = steps.sender.chain;
  const accounts: string[] = [];
  for (const key of named.length > 0 ? named : [creation.from]) {
    const mayBid =
      key === owner ||
      (await steps.take({
        name: `setBidder ${key}`,
        action: `Allowing the bidding key ${key}`,
        from: owner,
        request: { to: address, data: BIDDING_KEYS.encodeFunctionData("setBidder", [key, true]) },
        isDone: async () => (await readKeyHolders(provider, address))?.bidders.includes(key) === true,
        ifUndone: `The bidding key ${key} has been revoked since an earlier run, and stays so. To allow it again, run npx hardhat atlas:governance add-bidder ${steps.key.id} ${key}.`,
      }));
    if (mayBid) accounts.push(key);
  }
  return accounts;
}

// Atlas charges the account that signs a bid, and nobody can bond for another. So a key bonds from its own wallet.
async function topUpBond(
  { sender, key, calls }: SetupSteps,
  client: AtlasClient,
  { account, owner, target }: { account: string; owner: string; target: bigint },
): Promise<void> {
  const { symbol } = sender.chain;
  const step = account === owner ? `bond ${target}` : `bond ${target} ${account}`;
  const held = await client.getBond(account);
  if (held.bonded >= target) return;
  const amount = target - held.bonded;
  if (sender.hasTaken(key, step)) {
    return sender.warn(
      `The bond of ${account} has fallen to ${formatAmount(held.bonded, symbol)} since an earlier run, and --bond does not ` +
        `repeat itself. To top it up, run npx hardhat atlas:bond bond ${formatUnits(amount)} --from ${account} on this network.`,
    );
  }

  const request = bondRequest(client.addresses.atlas, "bond", amount, held.free);
  const action = `Bonding ${formatAmount(amount, symbol)}`;
  if (account === sender.deployer) return sender.call(key, step, { action, request });
  // An owner other than the deployer is left to act for itself, since the network's key for it may not be meant for this.
  if (account !== owner && (await accountsOf(sender.chain)).includes(account)) {
    try {
      return await sender.call(key, step, { action: `${action} from ${account}`, request }, account);
    } catch (error) {
      if (!isAtlasError(error) || error.code !== "INSUFFICIENT_BALANCE") throw error;
      sender.warn(`${error.summary} Fund that key, and run this again.`);
    }
  }
  calls.push(prepareCall(action, account, request));
}
