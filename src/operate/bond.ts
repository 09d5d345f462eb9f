import { formatAmount } from "../base/amounts";
import { AtlasError, isAtlasError } from "../base/errors";
import { type Bond, type BondAction, bondRequest, planBond, stillUnbonding } from "../core/bond-plan";
import { type PreparedCall, prepareCall, type SentTx, toAmount } from "../deploy";
import type { AtlasAddresses, AtlasClient } from "../sdk";
import { pickAction, usageError } from "./actions";
import { type BondHolderOptions, findBondHolder } from "./bond-account";
import type { OperationContext } from "./context";
import { readBack, sendOnce } from "./send";
import { accountStatus } from "./status";

const ALIASES: Record<BondAction, string[]> = { bond: ["depositAndBond"], unbond: [], redeem: [], withdraw: [] };
const AMOUNTS = { bond: "AMOUNT", unbond: "AMOUNT|all", redeem: "[AMOUNT|all]", withdraw: "[AMOUNT|all]" };
const VERBS = { bond: "Bonding", unbond: "Unbonding", redeem: "Redeeming", withdraw: "Withdrawing" };

/** The arguments of `atlas:bond`, as they were typed. */
export interface BondRequest extends BondHolderOptions {
  action: string;
  amount: string[];
}

/** The account afterwards, and what was sent or is to be sent. `--calldata` without `--from` knows no account. */
export interface BondResult extends Partial<Bond> {
  action: BondAction;
  amount: bigint;
  address?: string;
  /** The ids of the recorded solvers that have the account as a bidding key. */
  bidsFor?: string[];
  atlas: AtlasAddresses;
  transaction?: SentTx;
  calls: (Omit<PreparedCall, "from"> & { from?: string })[];
}

/** Checks a move of atlETH against the account's balances, and sends it or prepares it for a multisig. */
export async function moveBond(context: OperationContext, request: BondRequest): Promise<BondResult> {
  const action = pickAction(request.action, ALIASES);
  const wanted = readAmount(action, request.amount);
  const { client, account } = await findBondHolder(context, request, action === "bond");
  if (!account) return forAnyAccount(context, client, action, wanted);

  const before = await accountStatus(context, client, account);
  const { symbol } = context.chain;
  const { amount, request: call } = planBond(client.addresses.atlas, action, wanted, before, { account, symbol });
  warnAbout(context, action, amount, before);
  const planned = {
    action: describe(context, action, amount),
    request: call,
  };
  if (request.calldata)
    return { ...before, action, amount, calls: [prepareCall(planned.action, account, planned.request)] };

  const transaction = await sendOnce(context, account, planned).catch((error: unknown) => {
    // Some nodes estimate in the latest block, where a wait that ends with the next one is not over.
    const early = isAtlasError(error) && /EscrowLockActive|InsufficientBalanceForDeduction/.test(error.summary);
    throw early ? stillUnbonding(action, { ...before, blocksToWait: 1n }, 0n, symbol) : error;
  });
  return {
    ...(await readBack(transaction, accountStatus(context, client, account))),
    action,
    amount,
    transaction,
    calls: [],
  };
}

// The network's own account is not the multisig, so its balances must not shape the multisig's transaction.
function forAnyAccount(
  context: OperationContext,
  client: AtlasClient,
  action: BondAction,
  amount: bigint | "all",
): BondResult {
  if (amount === "all") {
    const remedy = "Pass --from ADDRESS, which needs no key here, or give an amount.";
    throw new AtlasError("INVALID_ARGUMENT", `To ${action} all, --calldata has to know whose atlETH it is.`, remedy);
  }
  context.warn("With no --from, this was not checked against any account's balances.");
  const { to, data, value } = bondRequest(client.addresses.atlas, action, amount, 0n);
  return {
    action,
    amount,
    atlas: client.addresses,
    calls: [{ description: describe(context, action, amount), to, value, data }],
  };
}

// Only the moves that take nothing from a bond or a wallet default to `all`.
function readAmount(action: BondAction, typed: string[]): bigint | "all" {
  const usage = `atlas:bond ${action} ${AMOUNTS[action]}`;
  // A shell makes two arguments of 0.1 ETH.
  const allowed = /^(eth(er)?|g?wei)$/i.test(typed[1]) ? 2 : 1;
  if (typed.length > allowed) throw usageError(`${action} takes one amount, such as 0.1 or 1 ether.`, usage);
  if (typed.length === 0 && action.endsWith("bond")) throw usageError(`${action} needs an amount, such as 0.1.`, usage);
  if (typed.length > 0 && typed[0].trim().toLowerCase() !== "all") return toAmount(typed.join(" "), "The amount");
  if (action === "bond") throw usageError("bond draws on the wallet, so it takes an amount and not all.", usage);
  return "all";
}

function describe({ chain }: OperationContext, action: BondAction, amount: bigint): string {
  return `${VERBS[action]} ${formatAmount(amount, chain.symbol)}`;
}

function warnAbout(
  context: OperationContext,
  action: BondAction,
  amount: bigint,
  { bonded, unbonding, blocksToWait }: Bond,
): void {
  if (action === "unbond" && unbonding > 0n) {
    const advice = blocksToWait === 0n ? " Redeem that first to keep it within reach." : "";
    context.warn(
      `This restarts the wait for the ${formatAmount(unbonding, context.chain.symbol)} that is already unbonding.${advice}`,
    );
  }
  if (action === "unbond" && amount === bonded)
    context.warn("With no bond left, this account's solvers cannot win auctions.");
}
