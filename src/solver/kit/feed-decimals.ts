import type { Rpc } from "../../chain/ports";
import { readWords } from "../../core/read";
import { encodeCall } from "../../protocol/encoding";

const USUAL_DECIMALS = 8;
/** Hints can name any address. */
const MAX_KEPT = 1_024;

/** The decimals of aggregators, which an override of their code has to repeat. */
export class FeedDecimals {
  readonly #known = new Map<string, number>();

  constructor(private readonly rpc: Rpc) {}

  /** Runs a simulation with an aggregator's decimals. While they are first read, it runs with the usual ones. */
  async use<Value>(aggregator: string, simulate: (decimals: number) => Promise<Value>): Promise<Value> {
    const key = aggregator.toLowerCase();
    const known = this.#known.get(key);
    if (known !== undefined) return simulate(known);

    const [guessed, words] = await Promise.all([
      simulate(USUAL_DECIMALS),
      readWords(this.rpc, aggregator, encodeCall("decimals()")),
    ]);
    const decimals = words.length > 0 && words[0] < 256n ? Number(words[0]) : USUAL_DECIMALS;
    if (this.#known.size >= MAX_KEPT) this.#known.clear();
    this.#known.set(key, decimals);
    return decimals === USUAL_DECIMALS ? guessed : simulate(decimals);
  }
}
