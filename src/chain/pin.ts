import { toQuantity } from "../base/bigint";
import type { Clock } from "../base/clock";
import { poll } from "../base/retry";
import { isRpcError, RpcError } from "./errors";
import type { RequestOptions, Rpc } from "./ports";
import { MAX_LAG_MS } from "./request";

/** How long after a write a replica may still lack its block. */
const PIN_MS = 30_000;

/** Where each method that reads state takes its block. */
const BLOCK_PARAMETER: Record<string, number | undefined> = {
  eth_getBlockByNumber: 0,
  eth_call: 1,
  eth_estimateGas: 1,
  eth_getBalance: 1,
  eth_getCode: 1,
  eth_getTransactionCount: 1,
  debug_traceCall: 1,
  eth_getStorageAt: 2,
};

interface Metadata {
  clientVersion?: string;
  latestBlockNumber?: number | string;
}

/**
 * Keeps reads from going back behind a write. Behind one URL there are often several replicas, and the one that answers
 * `latest` may lack the write's block. Asked for a block by its number, it has to admit that, and is asked again.
 */
export class BlockPin {
  #block = 0;
  #until = 0;
  #isHardhatNode?: boolean;

  constructor(
    private readonly send: Rpc["request"],
    private readonly options: { clock: Clock; name?: string; mayBeHardhat?: boolean },
  ) {}

  get block(): number | undefined {
    return this.options.clock.now() < this.#until ? this.#block : undefined;
  }

  set(block: number): void {
    if (this.#isHardhatNode || block < (this.block ?? 0)) return;
    this.#block = block;
    this.#until = this.options.clock.now() + PIN_MS;
  }

  /** Sends a request, with `latest` as the number of a block that is not before the pinned one. */
  async request(method: string, params: readonly unknown[], options?: RequestOptions): Promise<unknown> {
    const at = BLOCK_PARAMETER[method];
    const readsLatest = at !== undefined && (params[at] ?? "latest") === "latest";
    const head = readsLatest || method === "eth_blockNumber" ? await this.#head(method, options) : undefined;
    if (head === undefined) return this.send(method, params, options);
    if (at === undefined) return toQuantity(head);

    const pinned = Object.assign([...params], { [at]: toQuantity(head) });
    try {
      const read = (): Promise<unknown> => this.send(method, pinned, options);
      return (await this.#wait(read, options)) ?? (await this.send(method, params, options));
    } catch (error) {
      if (await this.#needsDefaultBlock(error, params.length <= at, options)) return this.send(method, params, options);
      throw error;
    }
  }

  /** The latest block, once that is the pinned one or later. Undefined if nothing is pinned any more. */
  async #head(method: string, options?: RequestOptions): Promise<number | undefined> {
    if (this.options.mayBeHardhat && this.#isHardhatNode === undefined) {
      this.#isHardhatNode = /hardhat|edr/i.test((await this.#metadata(options))?.clientVersion ?? "");
      if (this.#isHardhatNode) this.#until = 0;
    }
    const { block } = this;
    if (block === undefined) return undefined;

    let head = Number(await this.send<string>("eth_blockNumber", [], options));
    if (head >= block) return head;
    // A development node has no replicas, but goes back in time when a test reverts to a snapshot.
    const wasReverted = Number((await this.#metadata(options))?.latestBlockNumber) < block;
    const hasCaughtUp = async (): Promise<true | undefined> => {
      head = Number(await this.send<string>("eth_blockNumber", [], options));
      return head >= block || undefined;
    };
    if (!wasReverted && (await this.#wait(hasCaughtUp, options))) return head;

    if (this.#block === block) this.#until = 0;
    if (wasReverted) return undefined;
    const reason = `it gave a receipt from block ${block}, and is still at block ${head}`;
    throw new RpcError(method, { kind: "unknown-block", reason }, this.options.name);
  }

  // Some nodes take no block in eth_estimateGas. Development nodes estimate on the next block by default, where a call
  // that waits for a block number passes.
  async #needsDefaultBlock(error: unknown, hadNoBlock: boolean, options?: RequestOptions): Promise<boolean> {
    if (!hadNoBlock || !isRpcError(error) || error.method !== "eth_estimateGas") return false;
    if (error.kind === "revert") return (await this.#metadata(options)) !== undefined;
    return /too many (arguments|param)|invalid (number of )?param/i.test(error.reason);
  }

  #wait<Value>(ask: () => Promise<Value | undefined | null>, options?: RequestOptions): Promise<Value | undefined> {
    const timeoutMs = Math.min(options?.timeoutMs ?? Infinity, MAX_LAG_MS);
    return poll(ask, { timeoutMs, firstMs: 25, maxMs: 500, signal: options?.signal, clock: this.options.clock });
  }

  async #metadata(options?: RequestOptions): Promise<Metadata | undefined> {
    try {
      return (await this.send<Metadata | null>("hardhat_metadata", [], options)) ?? undefined;
    } catch (error) {
      if (isRpcError(error)) return undefined;
      throw error;
    }
  }
}
