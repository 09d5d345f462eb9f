// Atlas keeps a bond for the account that signs a bid, so a solver with bidding keys has one bond for each key.
import { AtlasError } from "../base/errors";
import { accountOf, accountsOf, toAccount } from "../deploy";
import type { AtlasClient } from "../sdk";
import type { OperationContext } from "./context";
import { atlasOfSolver, findSolver, isSolver, recordedKeyHolders, solverStatus } from "./solver-status";
import { nameOf } from "./target";

/** The options of `atlas:bond` that say whose atlETH it is, as they were typed. */
export interface BondHolderOptions {
  from?: string;
  solver?: string;
  calldata: boolean;
}

/** An Atlas and an account on it. `--calldata` without `--from` may know no account. */
export interface BondHolder {
  client: AtlasClient;
  account?: string;
}

/** Finds the account whose atlETH moves. Before more is `bonding`, it checks that the account is one that bids. */
export async function findBondHolder(
  context: OperationContext,
  options: BondHolderOptions,
  bonding: boolean,
): Promise<BondHolder> {
  const { chain } = context;
  const from = options.from === undefined ? undefined : toAccount(options.from, "--from");
  if (from && isSolver({ address: from }, await chain.provider.getCode(from))) {
    throw new AtlasError(
      "INVALID_ARGUMENT",
      `--from is a solver's contract, and bonds belong to the keys that sign its bids.`,
      `Pass --solver ${from} to use one of those keys.`,
    );
  }
  if (options.solver !== undefined)
    return holderForSolver(context, { ...options, solver: options.solver, from }, bonding);

  const { client } = await context.atlas();
  const account = options.calldata ? from : await accountOf(chain, from);
  if (account && bonding) await warnIfNotBidding(context, client, account);
  return { client, account };
}

async function holderForSolver(
  context: OperationContext,
  { solver, from, calldata }: BondHolderOptions & { solver: string },
  bonding: boolean,
): Promise<BondHolder> {
  const { chain } = context;
  const target = await findSolver(context, solver);
  const { owner, bidders = [] } = await solverStatus(context, target);
  const client = await atlasOfSolver(context, target);
  const keys = bidders.length > 0 || !owner ? bidders.map(({ address }) => address) : [owner];
  const listed = `${nameOf(target)} bids with ${keys.join(", ") || "an account that could not be found"}`;
  if (from) {
    // A key that was revoked still has to be able to take its bond out.
    if (bonding && from !== owner && keys.length > 0 && !keys.includes(from)) {
      throw new AtlasError("WRONG_SIGNER", `${listed}, not with ${from}.`, "Pass one of those as --from.");
    }
    return { client, account: calldata ? from : await accountOf(chain, from) };
  }

  const accounts = calldata ? keys : await accountsOf(chain);
  const usable = keys.filter((key) => accounts.includes(key));
  if (usable.length === 1) return { client, account: usable[0] };
  if (usable.length > 1 || keys.length === 0) {
    throw new AtlasError("INVALID_ARGUMENT", `${listed}.`, "Each account has its own bond, so name one with --from.");
  }
  throw new AtlasError(
    "NO_ACCOUNT",
    `${listed}, and network ${chain.name} has no such key.`,
    `Add the key to networks.${chain.name}.accounts, or pass --calldata to print its transaction.`,
  );
}

async function warnIfNotBidding(context: OperationContext, client: AtlasClient, account: string): Promise<void> {
  const solvers = await recordedKeyHolders(context, client.addresses.atlas);
  const bids = solvers.some(({ owner, bidders }) => (bidders.length > 0 ? bidders : [owner]).includes(account));
  const withKeys = solvers.filter(({ bidders }) => bidders.length > 0);
  if (bids || withKeys.length === 0) return;
  const keys = withKeys.map(({ id, bidders }) => `${id} bids with ${bidders.join(", ")}`).join("; ");
  context.warn(
    `${account} is no bidding key, and a bond serves only the account that signs a bid. ${keys}. Pass --from KEY.`,
  );
}
