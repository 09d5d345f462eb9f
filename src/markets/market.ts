import type { Provider } from "ethers";
import { AtlasError, isAtlasError } from "../base/errors";
import { memo } from "../base/memo";
import { messageOf, redact } from "../base/text";
import { abortOnTimeout, withTimeout } from "../base/timeout";
import { warnOnce } from "../base/warn";
import type { Rpc } from "../chain/ports";
import type { BlockTag } from "../chain/reads";
import { withLimits } from "../chain/rpc";
import type { PoolReader } from "./pool-reader";
import type { ProbeContext } from "./probe";
import type { QuoteRequest, QuoteSource } from "./types";

/** Each key holds a whole request, of up to 100 kB. */
const CACHE_SIZE = 64;

/** What a router knows of its chain. */
export interface MarketParts {
  provider: Provider;
  rpc: Rpc;
  weth: string;
  /** With `weth` among them. */
  connectors: string[];
  reader: PoolReader;
  /** The sources that are not built in. */
  custom: QuoteSource[];
  timeoutMs: number;
  callGas: number;
  onError?: (error: AtlasError) => void;
}

/** A router's way to its chain, which its searches and its refreshes share. */
export class Market {
  readonly #cached = memo<string>(CACHE_SIZE);
  readonly #limits: ProbeContext["limits"];

  constructor(readonly parts: MarketParts) {
    this.#limits = { callGas: parts.callGas };
  }

  /** Asks the node, for no longer than `timeoutMs`. */
  request<Value>(work: (rpc: Rpc, signal: AbortSignal) => Promise<Value>): Promise<Value> {
    const { rpc, timeoutMs } = this.parts;
    // A chain in this process loses no request, and may be slow only because the process is busy.
    const ms = rpc.inProcess ? Infinity : timeoutMs;
    return abortOnTimeout((signal) => work(withLimits(rpc, { signal }), signal), { ms });
  }

  /** Runs the probe. What it answers at a block of known hash is cached. */
  probe<Value>(
    block: QuoteRequest["block"] | BlockTag,
    work: (context: ProbeContext) => Promise<Value>,
  ): Promise<Value> {
    return this.request((rpc, signal) => {
      if (typeof block !== "object") return work({ rpc, block, limits: this.#limits });
      // A call that hangs has to fail, or the cache would hand it to every later search of that block.
      const cache: ProbeContext["cache"] = (request, load) =>
        this.#cached(block.hash + request, () => withTimeout(load(), { signal }));
      return work({ rpc, block: block.number, limits: this.#limits, cache });
    });
  }

  /** The error for a node or a source that gave no answer. `who` begins a sentence. */
  failure(who: string, error: unknown): AtlasError {
    const reason = redact(isAtlasError(error) ? error.summary : messageOf(error), this.parts.rpc.urls).replace(
      /\.$/,
      "",
    );
    const isSetUp = isAtlasError(error) && error.code === "INVALID_CONFIG";
    // No cause is attached, because ethers puts the RPC URL in its errors.
    return new AtlasError(
      "QUOTE_FAILED",
      `${who} gave the router no answer: ${reason}.`,
      isSetUp ? error.remedy : "Check the RPC endpoint and the source's addresses, or raise timeoutMs.",
    );
  }

  /** The error of each source that is set up wrongly. Without `onError`, each is also a warning, so that none goes unseen. */
  faults(): AtlasError[] {
    return [...this.parts.reader.faults].map(([{ name }, fault]) => {
      const error = this.failure(`The quote source ${name}`, fault);
      if (!this.parts.onError) warnOnce(error.message);
      return error;
    });
  }

  /** Throws what is wrong with the sources, if anything is. */
  assertSound(): void {
    const faults = [...this.parts.reader.faults].map(([{ name }, fault]) =>
      isAtlasError(fault) ? fault : this.failure(`The quote source ${name}`, fault),
    );
    if (faults.length === 0) return;
    const remedies = new Set(faults.map(({ remedy }) => remedy));
    throw new AtlasError(faults[0].code, faults.map(({ summary }) => summary).join(" "), [...remedies].join(" "));
  }
}
