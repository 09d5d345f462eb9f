import { AtlasError } from "../../base/errors";
import type { Rpc } from "../../chain/ports";
import { type CallArgument, decodeWords, encodeCall } from "../../protocol/encoding";
import { type Job, type ProbeContext, runTasks } from "../probe";

const MAX_GAS = 1_000_000;
const USUAL = { gas: 22_000, bytes: 40 };

/** A call of a view. */
export interface Read {
  to: string;
  data: string;
  /** How many words it returns, if more than one. */
  words?: number;
}

/** A call of a view, by its signature. */
export function view(to: string, signature: string, ...args: CallArgument[]): Read {
  return { to, data: encodeCall(signature, ...args) };
}

/** The address in a word. */
export function toAddress(value: bigint): string {
  return `0x${value.toString(16).padStart(40, "0")}`;
}

/** Reads views at one block, many in each `eth_call`. A view that reverts, or is not there, returns no words. */
export class BlockReader {
  readonly #answers = new Map<string, bigint[]>();
  readonly #asked = new Map<string, Read>();

  constructor(
    readonly rpc: Rpc,
    readonly block: number,
    private readonly limits: ProbeContext["limits"],
  ) {}

  /** Reads all that `earlier` was asked by `read`, so that the same questions, in any number of steps, cost one request. */
  async prefetch(earlier: BlockReader | undefined): Promise<void> {
    if (earlier) await this.#load([...earlier.#asked.values()]);
  }

  /** Reads what is likely to be read again at a later block. */
  async read(reads: readonly Read[]): Promise<bigint[][]> {
    for (const read of reads) this.#asked.set(keyOf(read), read);
    await this.#load(reads);
    return reads.map((read) => this.#answers.get(keyOf(read))!);
  }

  /** As `read`, with the same number of views for each item, and the answers in the same groups. */
  async readEach<Item>(items: readonly Item[], readsOf: (item: Item) => Read[]): Promise<bigint[][][]> {
    const groups = items.map(readsOf);
    const answers = await this.read(groups.flat());
    return groups.map(({ length }) => answers.splice(0, length));
  }

  /** Reads without remembering. */
  async readOnce(reads: readonly Read[]): Promise<bigint[][]> {
    const jobs = reads.map(({ to, data, words = 1 }): Job => {
      return { op: "call", to, data, gas: MAX_GAS, expected: { ...USUAL, bytes: USUAL.bytes + 32 * (words - 1) } };
    });
    const context = { rpc: this.rpc, block: this.block, limits: this.limits };
    const [results] = await runTasks(context, [{ jobs, read: (all) => all }]);
    return results.map(({ ok, data }) => (ok ? decodeWords(data) : []));
  }

  /** As `readOnce`, for views that have to answer. */
  async readAll(reads: readonly Read[]): Promise<bigint[][]> {
    const answers = await this.readOnce(reads);
    const failed = reads.find((_, index) => answers[index].length === 0);
    if (!failed) return answers;
    const summary = `${failed.to} did not answer the view ${failed.data.slice(0, 10)} in block ${this.block}.`;
    throw new AtlasError("NODE_REFUSED", summary, "Try again, or use another node.");
  }

  async #load(reads: readonly Read[]): Promise<void> {
    const missing = reads.filter((read) => !this.#answers.has(keyOf(read)));
    const answers = await this.readOnce(missing);
    for (const [index, read] of missing.entries()) this.#answers.set(keyOf(read), answers[index]);
  }
}

function keyOf({ to, data }: Read): string {
  return to + data;
}
