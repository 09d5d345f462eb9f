import { getBlock, getBlockNumber } from "../chain/reads";
import type { NetworkChain } from "./network/chain";

const DEADLINE_SECONDS = 300;
const MIN_DEADLINE_BLOCKS = 5;
const MIN_BLOCK_SECONDS = 0.1;
/** The recent past is measured in this many stretches, so that a pause or a burst of blocks can be left out. */
const STRETCHES = 8;
/** Timestamps are whole seconds, so a stretch has to be this long to be measured well. */
const MIN_STRETCH_SECONDS = 8;
const MAX_STRETCH_BLOCKS = 256;

/** The seconds between a chain's recent blocks, or undefined if it is too young to tell. A fork has its chain's. */
export async function measureBlockTime({ rpc, forkBlock }: NetworkChain): Promise<number | undefined> {
  const head = forkBlock ?? (await getBlockNumber(rpc));
  const timestamps = new Map<number, Promise<number>>();
  const timestampOf = (block: number): Promise<number> => {
    const read = async (): Promise<number> => (await getBlock(rpc, block))?.timestamp ?? NaN;
    if (!timestamps.has(block)) timestamps.set(block, read());
    return timestamps.get(block)!;
  };

  // The first block is left out, since a genesis can be dated long before the chain began.
  const count = Math.min(STRETCHES, head - 1);
  if (count < 2) return undefined;
  const longest = Math.min(Math.floor((head - 1) / count), MAX_STRETCH_BLOCKS);
  for (let blocks = 1; ; blocks = Math.min(blocks * 4, longest)) {
    const ends = await Promise.all(Array.from({ length: count + 1 }, (_, index) => timestampOf(head - index * blocks)));
    const seconds = middleMean(ends.slice(1).map((start, index) => ends[index] - start));
    if (seconds >= MIN_STRETCH_SECONDS || blocks === longest) {
      return seconds > 0 ? Math.max(seconds / blocks, MIN_BLOCK_SECONDS) : undefined;
    }
  }
}

/** The blocks in about five minutes. */
export function deadlineBlocksFor(blockSeconds: number): bigint {
  return BigInt(Math.max(Math.round(DEADLINE_SECONDS / blockSeconds), MIN_DEADLINE_BLOCKS));
}

// The mean without the lowest and the highest quarter. A block that the node lacks gives NaN, and is left out.
function middleMean(values: number[]): number {
  const sorted = values.filter(Number.isFinite).toSorted((a, b) => a - b);
  const quarter = Math.floor(sorted.length / 4);
  const middle = sorted.slice(quarter, sorted.length - quarter);
  return middle.reduce((sum, value) => sum + value, 0) / middle.length;
}
