import type { AddressLike, BigNumberish } from "ethers";
import { type CallConfigLike, encodeCallConfig, hasFlag } from "../../protocol/flags";
import { nextNonceData, readNumber } from "../calldata";
import type { AtlasContext } from "../context";
import { toAddress, toUint } from "../input";

/**
 * A user's next nonce under a module's flags.
 * @param after The nonce of an operation that is signed but not yet mined, so that several can be in flight.
 */
export async function nextUserNonce(
  context: AtlasContext,
  user: AddressLike,
  config: CallConfigLike,
  after?: BigNumberish,
): Promise<bigint> {
  const { verification } = context.contracts;
  const account = await toAddress(user, "user");
  const sequential = hasFlag(encodeCallConfig(config), "userNoncesSequential");
  const floor = toUint(after ?? 0, "after");
  if (!sequential && floor > 0n) return verification.getUserNextNonSeqNonceAfter(account, floor);
  const next = await readNumber(context.provider, context.addresses.verification, nextNonceData(account, sequential));
  return next > floor ? next : floor + 1n;
}

/** An auctioneer's next nonce. Atlas checks it only under `dappNoncesSequential`. */
export async function nextDAppNonce(context: AtlasContext, auctioneer: AddressLike): Promise<bigint> {
  return context.contracts.verification.getDAppNextNonce(await toAddress(auctioneer, "auctioneer"));
}
