import { getAddress } from "ethers";
import { z } from "zod";
import { ethersRpc } from "../../../adapters/ethers/rpc";
import { LogScanner } from "../../../chain/log-scanner";
import type { Rpc } from "../../../chain/ports";
import { getBlock, getBlockNumber, waitForBlock } from "../../../chain/reads";
import type { RawLog } from "../../../chain/receipts";
import type { Skip } from "../../intent";
import { OPEN_TOPICS } from "./abi";
import type { Origin } from "./options";
import type { Erc7683Order, OpenLog } from "./order";

/**
 * `from` is the first block that is unread or holds an open order, and `tip` the last block read. `unsettled` is an
 * earlier block from which a stale replica may have left logs out.
 */
export const CURSOR = z.object({
  from: z.int(),
  tip: z.object({ number: z.int(), hash: z.string() }).optional(),
  unsettled: z.int().optional(),
});
export type OriginCursor = z.output<typeof CURSOR>;

/** The number of the last block that is deep enough. */
export async function lastConfirmed(rpc: Rpc, { confirmations }: Origin): Promise<number> {
  return (await getBlockNumber(rpc)) - confirmations + 1;
}

/** Why an order cannot be relied on at this moment, if so. */
export async function unconfirmedReason(
  origin: Origin,
  { block, blockHash }: Erc7683Order["origin"],
): Promise<Skip | undefined> {
  const rpc = ethersRpc(origin.provider);
  const [confirmed, found] = await Promise.all([lastConfirmed(rpc, origin), getBlock(rpc, block)]);
  const name = `Block ${block} of chain ${origin.chainId}`;
  if (found && found.hash !== blockHash) return { skip: "reorged", detail: `${name} has been replaced.` };
  // A chain that has got shorter looks the same as a node that is behind.
  return found && block <= confirmed ? undefined : { skip: "unconfirmed", detail: `${name} is not deep enough.` };
}

/** Reads one chain's confirmed `Open` logs. After a reorg or a restart it gives some again. */
export class OriginReader {
  readonly scanner: LogScanner;

  constructor(
    private readonly rpc: Rpc,
    readonly origin: Origin,
    { from, tip, unsettled = from }: OriginCursor,
    onReorg: (from: number) => void,
  ) {
    const { settlers, confirmations, maxBlockRange: maxRange, reorgBlocks, fromBlock: minBlock } = origin;
    const filter = { address: settlers, topics: [OPEN_TOPICS] };
    const cursor = { from: unsettled, tip };
    this.scanner = new LogScanner(rpc, { filter, cursor, confirmations, maxRange, reorgBlocks, minBlock, onReorg });
  }

  /** What to save, so that a restart also finds the open orders from `oldestOpen` on. */
  cursor(oldestOpen: number): OriginCursor {
    const { from: unsettled, tip } = this.scanner.cursor;
    const from = Math.min(this.scanner.readTo + 1, oldestOpen);
    return { from, tip, ...(unsettled < from && { unsettled }) };
  }

  /** The logs of the next range. If it throws, they come with a later read. */
  async read(): Promise<OpenLog[]> {
    const raw = await this.scanner.read();
    try {
      return await this.#withTimestamps(raw);
    } catch (error) {
      this.scanner.rewind(raw.reduce((first, log) => Math.min(first, Number(log.blockNumber)), Infinity));
      throw error;
    }
  }

  async #withTimestamps(raw: RawLog[]): Promise<OpenLog[]> {
    const timestamps = new Map<number, number>();
    const logs: OpenLog[] = [];
    for (const { address, blockNumber, blockHash, topics, data } of raw) {
      const block = Number(blockNumber);
      if (!timestamps.has(block)) timestamps.set(block, (await waitForBlock(this.rpc, block)).timestamp);
      const origin = { chainId: this.origin.chainId, settler: getAddress(address), block, blockHash };
      logs.push({ origin, timestamp: timestamps.get(block)!, topics, data });
    }
    return logs;
  }
}
