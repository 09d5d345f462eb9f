import { type ContractTransaction, formatEther } from "ethers";
import { AtlasError, isAtlasError } from "../base/errors";
import type { AtlasAddresses, AtlasClient } from "../sdk";
import type { Bond } from "../sdk/actions/bonds";
import { type PreparedCall, prepareCall } from "../deploy/calls";
import { accountOf } from "../deploy/network/chain";
import { toAccount } from "../deploy/options";
import type { Sent } from "../deploy/send/submit";
import { amountToMove, type BondAction, readAmount, stillUnbonding } from "./bond-amount";
import { readBack, sendOnce } from "./send";
import type { Site } from "./site";
import { accountStatus } from "./status";
import { pickAction } from "./words";

const ALIASES: Record<BondAction, string[]> = { bond: ["depositAndBond"], unbond: [], redeem: [], withdraw: [] };
const VERBS = { bond: "Bonding", unbond: "Unbonding", redeem: "Redeeming", withdraw: "Withdrawing" };

/** The arguments of `atlas:bond`, as they were typed. */
export interface BondRequest {
  action: string;
  amount: string[];
  from?: string;
  calldata: boolean;
}

/** The account afterwards, and what was sent or is to be sent. `--calldata` without `--from` knows no account. */
export interface BondResult extends Partial<Bond> {
  action: BondAction;
  amount: bigint;
  address?: string;
  atlas: AtlasAddresses;
  transaction?: Sent;
  calls: (Omit<PreparedCall, "from"> & { from?: string })[];
}

/** Checks a move of atlETH against the account's balances, and sends it or prepares it for a multisig. */
export async function moveBond(site: Site, request: BondRequest): Promise<BondResult> {
  const action = pickAction(request.action, ALIASES);
  const wanted = readAmount(action, request.amount);
  const from = request.from === undefined ? undefined : await toAccount(request.from, "--from");
  const { client } = await site.atlas();
  const signer = request.calldata ? undefined : await accountOf(site.chain, from);
  const account = signer?.address ?? from;
  if (!account) return forAnyAccount(site, client, action, wanted);

  const before = await accountStatus(client, account);
  const amount = amountToMove(action, wanted, account, before);
  warnAbout(site, action, amount, before);
  const intended = { action: describe(action, amount), request: await populate(client, action, amount, before.free) };
  if (!signer) return { ...before, action, amount, calls: [prepareCall(intended.action, account, intended.request)] };

  const transaction = await sendOnce(site, signer, intended).catch((error: unknown) => {
    // Some nodes estimate in the latest block, where a wait that ends with the next one is not over.
    const early = isAtlasError(error) && /EscrowLockActive|InsufficientBalanceForDeduction/.test(error.summary);
    throw early ? stillUnbonding(action, before.unbonding, 1n) : error;
  });
  return { ...(await readBack(transaction, accountStatus(client, account))), action, amount, transaction, calls: [] };
}

// The network's own account is not the multisig, so its balances must not shape the multisig's transaction.
async function forAnyAccount(
  site: Site,
  client: AtlasClient,
  action: BondAction,
  amount: bigint | "all",
): Promise<BondResult> {
  if (amount === "all") {
    const remedy = "Pass --from ADDRESS, which needs no key here, or give an amount.";
    throw new AtlasError("INVALID_ARGUMENT", `To ${action} all, --calldata has to know whose atlETH it is.`, remedy);
  }
  site.warn("With no --from, this was not checked against any account's balances.");
  const { to, data, value = 0n } = await populate(client, action, amount, 0n);
  return {
    action,
    amount,
    atlas: client.addresses,
    calls: [{ description: describe(action, amount), to, value, data }],
  };
}

function populate(client: AtlasClient, action: BondAction, amount: bigint, free: bigint): Promise<ContractTransaction> {
  const { atlas } = client.contracts;
  if (action !== "bond") return atlas[action].populateTransaction(amount);
  return atlas.depositAndBond.populateTransaction(amount, { value: amount > free ? amount - free : 0n });
}

function describe(action: BondAction, amount: bigint): string {
  return `${VERBS[action]} ${formatEther(amount)}`;
}

function warnAbout(site: Site, action: BondAction, amount: bigint, { bonded, unbonding, blocksToWait }: Bond): void {
  if (action === "unbond" && unbonding > 0n) {
    const advice = blocksToWait === 0n ? " Redeem that first to keep it within reach." : "";
    site.warn(`This restarts the wait for the ${formatEther(unbonding)} that is already unbonding.${advice}`);
  }
  if (action === "unbond" && amount === bonded)
    site.warn("With no bond left, this account's solvers cannot win auctions.");
}
