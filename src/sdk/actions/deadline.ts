import { id } from "ethers";
import { readWords } from "../calldata";
import { latestBlock } from "../chain";
import type { AtlasContext } from "../context";

const MAX_DEADLINE_BLOCKS = id("maxDeadlineBlocks()").slice(0, 10);

/** A deadline that fits the module's `maxDeadlineBlocks()`, or 0 if it publishes none. */
export async function defaultDeadline({ provider }: AtlasContext, module: string): Promise<bigint> {
  const words = await readWords(provider, module, MAX_DEADLINE_BLOCKS);
  const longest = words.length === 1 ? BigInt(`0x${words[0]}`) : 0n;
  return longest === 0n ? 0n : (await latestBlock(provider)) + longest - longest / 10n;
}
