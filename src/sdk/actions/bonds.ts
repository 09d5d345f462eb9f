import { type AddressLike, type BigNumberish, formatEther, type TransactionReceipt } from "ethers";
import { AtlasError } from "../../base/errors";
import { latestBlock } from "../chain";
import { type AtlasContext, signerOf } from "../context";
import { toAddress, toUint } from "../input";
import { transact } from "../transact";

/** An account's atlETH in wei, and its record as a solver. */
export interface Bond {
  free: bigint;
  bonded: bigint;
  unbonding: bigint;
  /** The blocks to be mined before the unbonding part can be redeemed. A charge restarts the wait. */
  blocksToWait: bigint;
  wins: bigint;
  fails: bigint;
}

/** Reads an account's atlETH. */
export async function getBond({ contracts: { atlas }, provider }: AtlasContext, account: AddressLike): Promise<Bond> {
  const address = await toAddress(account, "account");
  const [free, { bonded, auctionWins, auctionFails }, unbonding, lastBlock, now] = await Promise.all([
    atlas.balanceOf(address),
    atlas.accessData(address),
    atlas.balanceOfUnbonding(address),
    atlas.unbondingCompleteBlock(address),
    latestBlock(provider),
  ]);
  const blocksToWait = unbonding > 0n && lastBlock > now ? lastBlock - now : 0n;
  return { free, bonded, unbonding, blocksToWait, wins: auctionWins, fails: auctionFails };
}

/** Adds to the signer's bond, from its free atlETH first and then from its wallet. */
export async function bond(context: AtlasContext, amount: BigNumberish): Promise<TransactionReceipt> {
  const signer = signerOf(context.runner);
  const { atlas } = context.contracts;
  const wei = toUint(amount, "amount", 112);
  const free = await atlas.balanceOf(signer);
  const value = wei > free ? wei - free : 0n;
  return transact(signer, await atlas.depositAndBond.populateTransaction(wei, { value }), "Bonding");
}

/** Starts the wait after which part of the signer's bond can leave. */
export async function unbond(context: AtlasContext, amount: BigNumberish): Promise<TransactionReceipt> {
  return release(context, "unbond", amount, ({ bonded }) => ({ ready: bonded, waiting: 0n }));
}

/** Turns the signer's unbonding atlETH into free atlETH, once the wait is over. */
export async function redeem(context: AtlasContext, amount: BigNumberish): Promise<TransactionReceipt> {
  return release(context, "redeem", amount, ({ unbonding }) => ({ ready: 0n, waiting: unbonding }));
}

/** Pays out the signer's free atlETH, and unbonding atlETH whose wait is over. */
export async function withdraw(context: AtlasContext, amount: BigNumberish): Promise<TransactionReceipt> {
  return release(context, "withdraw", amount, ({ free, unbonding }) => ({ ready: free, waiting: unbonding }));
}

// Atlas answers most overdrafts with a bare panic, so they are caught here, before any gas is spent.
async function release(
  context: AtlasContext,
  action: "unbond" | "redeem" | "withdraw",
  amount: BigNumberish,
  sources: (bond: Bond) => { ready: bigint; waiting: bigint },
): Promise<TransactionReceipt> {
  const signer = signerOf(context.runner);
  const wei = toUint(amount, "amount", 112);
  const held = await getBond(context, signer);
  const { ready, waiting } = sources(held);
  const refusal = `Cannot ${action} ${formatEther(wei)} atlETH`;
  if (wei > ready + waiting) {
    const [free, bonded, unbonding] = [held.free, held.bonded, held.unbonding].map((part) => formatEther(part));
    throw new AtlasError(
      "INSUFFICIENT_BALANCE",
      `${refusal}: the account has ${free} free, ${bonded} bonded and ${unbonding} unbonding.`,
      `Ask for at most ${formatEther(ready + waiting)}${action === "unbond" ? "" : ", or unbond more first"}.`,
    );
  }
  if (wei > ready && held.blocksToWait > 0n) {
    throw new AtlasError("BOND_LOCKED", `${refusal}: it is still unbonding.`, `Wait ${held.blocksToWait} more blocks.`);
  }
  return transact(signer, await context.contracts.atlas[action].populateTransaction(wei), `The ${action} call`);
}
