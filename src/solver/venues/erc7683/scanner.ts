import { getAddress, toQuantity } from "ethers";
import { z } from "zod";
import { AtlasError } from "../../../base/errors";
import type { Skip } from "../../intent";
import { rpc } from "../../rpc";
import { OPEN_TOPICS } from "./abi";
import type { Origin } from "./options";
import type { Erc7683Order, OpenLog } from "./order";

const READS_BEFORE_WIDENING = 10;

/** Where to go on reading, and the last block read, whose hash changes if any block up to it does. */
export const CURSOR = z.object({ from: z.int(), tip: z.object({ number: z.int(), hash: z.string() }).optional() });
export type Cursor = z.output<typeof CURSOR>;

interface RawLog {
  address: string;
  blockNumber: string;
  blockHash: string;
  topics: string[];
  data: string;
}

interface RawBlock {
  hash: string;
  timestamp: string;
}

/** The number of the last block that is deep enough. */
export async function lastConfirmed({ provider, confirmations }: Origin): Promise<number> {
  return Number(await rpc<string>(provider, "eth_blockNumber")) - confirmations + 1;
}

/** Why an order cannot be relied on at this moment, if so. */
export async function doubtAbout(
  origin: Origin,
  { block, blockHash }: Erc7683Order["origin"],
): Promise<Skip | undefined> {
  const [confirmed, found] = await Promise.all([lastConfirmed(origin), blockAt(origin, block)]);
  const name = `Block ${block} of chain ${origin.chainId}`;
  if (found && found.hash !== blockHash) return { skip: "reorged", detail: `${name} has been replaced.` };
  // A chain that has got shorter looks the same as a node that is behind.
  return found && block <= confirmed ? undefined : { skip: "unconfirmed", detail: `${name} is not deep enough.` };
}

/** Reads one chain's confirmed `Open` logs in order. After a reorg it gives some again. */
export class Scanner {
  /** Whether confirmed blocks were left after the last read. */
  behind = false;
  #range: number;
  #reads = 0;

  constructor(
    readonly origin: Origin,
    public cursor: Cursor,
    private readonly onReorg: (from: number) => void,
  ) {
    this.#range = origin.maxBlockRange;
  }

  /** The logs of the next range. The cursor moves only if all of it was read. */
  async read(): Promise<OpenLog[]> {
    const { origin } = this;
    const { from, tip } = this.cursor;
    this.behind = false;
    const confirmed = await lastConfirmed(origin);
    const to = Math.min(confirmed, from + this.#range - 1);
    // The new tip comes first: a reorg before it shows in the old tip, and one after it in the next read.
    const last = to >= from ? await this.#block(to) : undefined;
    if (tip && (await this.#block(tip.number)).hash !== tip.hash) {
      this.cursor = { from: Math.min(from, Math.max(tip.number - origin.reorgBlocks + 1, origin.fromBlock ?? 0)) };
      this.onReorg(this.cursor.from);
      this.behind = true;
      return [];
    }
    if (!last) return [];

    const raw = await this.#logs(from, to);
    const logs = raw ? await this.#dated(raw, new Map([[to, last]])) : [];
    if (raw) this.cursor = { from: to + 1, tip: { number: to, hash: last.hash } };
    this.behind = this.cursor.from <= confirmed;
    return logs;
  }

  // Providers word their limits on blocks and on results in every way, so any failure narrows the range.
  async #logs(from: number, to: number): Promise<RawLog[] | undefined> {
    const { provider, settlers, maxBlockRange } = this.origin;
    const filter = { address: settlers, topics: [OPEN_TOPICS], fromBlock: toQuantity(from), toBlock: toQuantity(to) };
    try {
      const logs = await rpc<RawLog[]>(provider, "eth_getLogs", [filter]);
      if (++this.#reads % READS_BEFORE_WIDENING === 0) this.#range = Math.min(this.#range * 2, maxBlockRange);
      return logs;
    } catch (error) {
      if (from === to) throw error;
      [this.#range, this.#reads] = [Math.floor((to - from + 1) / 2), 0];
      return undefined;
    }
  }

  async #dated(raw: RawLog[], blocks: Map<number, RawBlock>): Promise<OpenLog[]> {
    const logs: OpenLog[] = [];
    for (const { address, blockNumber, blockHash, topics, data } of raw) {
      const [block, settler] = [Number(blockNumber), getAddress(address)];
      if (!blocks.has(block)) blocks.set(block, await this.#block(block));
      const origin = { chainId: this.origin.chainId, settler, block, blockHash };
      logs.push({ origin, timestamp: Number(blocks.get(block)!.timestamp), topics, data });
    }
    return logs;
  }

  async #block(number: number): Promise<RawBlock> {
    const block = await blockAt(this.origin, number);
    if (block) return block;
    const remedy = "Wait for it to catch up. If the chain was reset, start with a new journal.";
    throw new AtlasError("NODE_LAGGING", `The node of chain ${this.origin.chainId} has no block ${number}.`, remedy);
  }
}

function blockAt({ provider }: Origin, number: number): Promise<RawBlock | null> {
  return rpc(provider, "eth_getBlockByNumber", [toQuantity(number), false]);
}
