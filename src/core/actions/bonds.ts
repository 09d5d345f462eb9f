import type { Account } from "../../chain/ports";
import type { Receipt } from "../../chain/receipts";
import { encodeCall } from "../../protocol/encoding";
import { type Bond, type BondAction, planBond } from "../bond-plan";
import { atlasBlockNumber } from "../chain-facts";
import type { CoreContext } from "../context";
import { type AddressLike, type BigNumberish, toAddress, toUint } from "../input";
import { readAtlasWords } from "../read";

const GETTERS = ["balanceOf", "accessData", "balanceOfUnbonding", "unbondingCompleteBlock"];

/** Reads an account's atlETH. */
export async function getBond(context: CoreContext, account: AddressLike): Promise<Bond> {
  const address = await toAddress(account, "account");
  const read = (getter: string): Promise<bigint[]> =>
    readAtlasWords(context.rpc, context.addresses.atlas, encodeCall(`${getter}(address)`, address));
  const [now, [free], [bonded, , wins, fails], [unbonding], [lastBlock]] = await Promise.all([
    atlasBlockNumber(context),
    ...GETTERS.map(read),
  ]);
  const blocksToWait = unbonding > 0n && lastBlock > now ? lastBlock - now : 0n;
  return { free, bonded, unbonding, blocksToWait, wins, fails };
}

/** Moves an account's atlETH. A move that Atlas would refuse costs no gas. */
export async function moveBond(
  context: CoreContext,
  account: Account,
  action: BondAction,
  amount: BigNumberish,
): Promise<Receipt> {
  const wei = toUint(amount, "amount", 112);
  const { request } = planBond(context.addresses.atlas, action, wei, await getBond(context, account.address));
  const { transact } = await import("../on-demand");
  return transact(context.rpc, account, request, action === "bond" ? "Bonding" : `The ${action} call`);
}
