import { AtlasError } from "../base/errors";
import { check, rule } from "../base/input";
import { call } from "../chain/call";
import type { Rpc } from "../chain/ports";
import { type BlockTag, getBlockNumber } from "../chain/reads";
import { decodeAddress, decodeWords, encodeCall } from "../protocol/encoding";
import { type BlockTagLike, toUint } from "./input";

const MAX_PENDING_TRIES = 6;

const BLOCK_NAME = rule<BlockTag>(
  "a block number, a block hash or a tag",
  'Pass a number, "latest" or "pending".',
  (value) => typeof value === "string" && /^(latest|pending|earliest|safe|finalized|0x[\da-fA-F]{64})$/.test(value),
);

/** The words that a call returns. There are none if it reverts. */
export async function readWords(rpc: Rpc, to: string, data: string, block?: BlockTag): Promise<bigint[]> {
  const answer = await call(rpc, { to, data }, { block });
  return answer.reverted ? [] : decodeWords(answer.data);
}

/** The address that a getter returns, or undefined if the contract reverts or answers in another shape. */
export async function readAddress(rpc: Rpc, to: string, getter: string): Promise<string | undefined> {
  return decodeAddress((await readWords(rpc, to, encodeCall(getter))).at(0));
}

/** The words that one of Atlas's getters returns. */
export async function readAtlasWords(rpc: Rpc, to: string, data: string, block?: BlockTag): Promise<bigint[]> {
  const words = await readWords(rpc, to, data, block);
  if (words.length > 0) return words;
  throw noAnswer(to);
}

/** The number that one of Atlas's getters returns. */
export async function readNumber(rpc: Rpc, to: string, data: string, block?: BlockTag): Promise<bigint> {
  return (await readAtlasWords(rpc, to, data, block))[0];
}

/**
 * Reads at the pending block, which cannot be pinned. Soon after a write, an answer that fails `isGood` may come from a
 * replica that lacks the write, so it is asked for again if the pinned latest block gives a good one.
 */
export async function readPending<Value>(
  rpc: Rpc,
  read: (block: BlockTag) => Promise<Value>,
  isGood: (value: Value) => boolean,
): Promise<Value> {
  let value = await read("pending");
  if (isGood(value) || rpc.pinnedBlock === undefined || !isGood(await read("latest"))) return value;
  for (let tries = 0; tries < MAX_PENDING_TRIES && !isGood(value); tries++) value = await read("pending");
  return value;
}

/** The error for one of Atlas's contracts that is no longer there. */
export function noAnswer(address: string): AtlasError {
  return new AtlasError(
    "ATLAS_NOT_FOUND",
    `Atlas's contract at ${address} gave no answer.`,
    "Check the network. Reverting to a snapshot removes what was deployed after it.",
  );
}

/** The block that a caller's `blockTag` means. */
export async function toBlock(rpc: Rpc, blockTag: BlockTagLike | undefined): Promise<BlockTag | undefined> {
  if (blockTag === undefined || blockTag === null) return undefined;
  if (typeof blockTag !== "string" && blockTag < 0) return (await getBlockNumber(rpc)) + Number(blockTag);
  const isName = typeof blockTag === "string" && !/^(\d+|0x[\da-f]{1,16})$/i.test(blockTag);
  return isName ? check(BLOCK_NAME, blockTag, "blockTag") : Number(toUint(blockTag, "blockTag", 53));
}
