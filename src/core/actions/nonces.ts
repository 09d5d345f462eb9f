import { max } from "../../base/bigint";
import type { BlockTag } from "../../chain/reads";
import { encodeCall } from "../../protocol/encoding";
import { type CallConfigLike, encodeCallConfig, hasFlag } from "../../protocol/flags";
import type { BuildContext } from "../context";
import { type AddressLike, type BigNumberish, toAddress, toUint } from "../input";
import { readNumber } from "../read";

/**
 * A user's next nonce on the chain, under a module's flags.
 * @param after The nonce of an operation that is signed but not yet mined, so that several can be in flight.
 */
export async function nextUserNonce(
  context: BuildContext,
  user: AddressLike,
  config: CallConfigLike,
  after?: BigNumberish,
): Promise<bigint> {
  const account = await toAddress(user, "user");
  const callConfig = encodeCallConfig(config);
  const floor = toUint(after ?? 0, "after");
  if (floor === 0n || hasFlag(callConfig, "userNoncesSequential")) {
    return max(await readUserNonce(context, account, callConfig), floor + 1n);
  }
  const data = encodeCall("getUserNextNonSeqNonceAfter(address,uint256)", account, floor);
  return readNumber(context.rpc, context.addresses.verification, data);
}

/** An auctioneer's next nonce. Atlas checks it only under `dappNoncesSequential`. */
export async function nextDAppNonce(context: BuildContext, auctioneer: AddressLike): Promise<bigint> {
  return readDAppNonce(context, await toAddress(auctioneer, "auctioneer"));
}

/** A user's next nonce at a block. */
export function readUserNonce(
  context: BuildContext,
  user: string,
  callConfig: number,
  block?: BlockTag,
): Promise<bigint> {
  const data = encodeCall("getUserNextNonce(address,bool)", user, hasFlag(callConfig, "userNoncesSequential"));
  return readNumber(context.rpc, context.addresses.verification, data, block);
}

/** An auctioneer's next nonce at a block. */
export function readDAppNonce({ rpc, addresses }: BuildContext, auctioneer: string, block?: BlockTag): Promise<bigint> {
  return readNumber(rpc, addresses.verification, encodeCall("getDAppNextNonce(address)", auctioneer), block);
}
