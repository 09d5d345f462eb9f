// Finds the pools of the built-in sources and reads their curves. It remembers which pools exist, never their state.
import { isAtlasError } from "../base/errors";
import { warnOnce } from "../base/warn";
import { type DataPrice, NO_DATA_PRICE, readDataPrice } from "./costs";
import { poolId, transferCheck } from "./pools";
import { andThen, type ProbeContext, runTasks, type Task, toTask } from "./probe";
import { readCurve } from "./read-curve";
import type { MarketEdge, Pair } from "./route";
import type { Lookup, Pool, PoolFinder } from "./types";

const MAX_PAIRS = 4_096;
/** A token's owner can switch a fee on or off, so a verdict does not last. */
const VERDICT_MS = 600_000;
/** A pool with none of the token cannot tell, so several are tried. */
const HOLDERS = 3;

/** A pool, and the source that found it. */
export interface FoundPool {
  id: string;
  pool: Pool;
  source: string;
}

/** The state of some pools at one block. */
export interface Snapshot {
  edges: MarketEdge[];
  dataPrice: DataPrice;
}

/** What to read. */
export interface Reading {
  pairs: readonly Pair[];
  /** The pairs in which to look for new pools along the way. */
  searched?: readonly Pair[];
  /** The `edgeKey` of each curve to read as far as a swap could go. */
  deep?: ReadonlySet<string>;
  withDataPrice?: boolean;
}

/** Names one direction of one pool. */
export function edgeKey({ id, tokenIn, tokenOut }: Pick<MarketEdge, "id" | "tokenIn" | "tokenOut">): string {
  return `${id} ${tokenIn} ${tokenOut}`;
}

/** Each pair of tokens once, whatever its direction. */
export function undirected(pairs: readonly Pair[]): Pair[] {
  return [...new Map(pairs.map((pair) => [pairKey(pair), [...pair].sort() as unknown as Pair])).values()];
}

function pairKey(pair: Pair): string {
  return [...pair].sort().join();
}

/** The pools of some sources on one chain. */
export class PoolReader {
  /** The tokens that routes leave out, each with the reason. */
  readonly excluded: Map<string, string>;
  /** The sources that are set up wrongly, by the last check. */
  readonly faults = new Map<PoolFinder, Error>();
  readonly #listed: ReadonlySet<string>;
  readonly #checked = new Set<PoolFinder>();
  readonly #pools = new Map<string, Map<PoolFinder, FoundPool[]>>();
  /** The curves whose read has run out of gas. They go last, to get what the others leave. */
  readonly #dense = new Set<string>();
  readonly #verdictTimes = new Map<string, number>();

  constructor(
    readonly sources: readonly PoolFinder[],
    readonly weth: string,
    excludeTokens: readonly string[] = [],
  ) {
    this.#listed = new Set(excludeTokens);
    this.excluded = new Map(excludeTokens.map((token) => [token, "it is listed in excludeTokens"]));
  }

  /** The pairs whose pools have never been looked for. */
  unknown(pairs: readonly Pair[]): Pair[] {
    return pairs.filter((pair) => !this.#pools.has(pairKey(pair)));
  }

  /** The pools that are known for a pair. One that two sources find is given once. */
  poolsOf(pair: Pair): FoundPool[] {
    if (pair.some((token) => this.excluded.has(token))) return [];
    const bySource = this.#pools.get(pairKey(pair));
    const all = this.sources.flatMap((source) => (this.faults.has(source) ? [] : (bySource?.get(source) ?? [])));
    return all.filter(({ id }, index) => all.findIndex((other) => other.id === id) === index);
  }

  /** Checks the sources that have not passed yet, and looks for the pools of some pairs. */
  async find(context: ProbeContext, pairs: readonly Pair[]): Promise<void> {
    const checks = this.sources
      .filter((source) => !this.#checked.has(source))
      .map((source) =>
        this.#guarded(source, source.check(), () => {
          this.#checked.add(source);
          this.faults.delete(source);
        }),
      );
    await runTasks(context, [...checks, ...this.#searches(pairs)]);
  }

  /** Reads the curves of the known pools in one round trip, or in two if a new pool turns up. */
  async read(context: ProbeContext, { pairs, searched = [], deep, withDataPrice }: Reading): Promise<Snapshot> {
    const edges = new Map<string, MarketEdge | undefined>();
    const tried = new Set<string>();
    let dataPrice = NO_DATA_PRICE;
    let tasks = this.#searches(searched);
    if (withDataPrice) tasks.push(andThen(readDataPrice(), (price) => (dataPrice = price)));
    for (;;) {
      const last: Task[] = [];
      for (const pair of pairs) {
        for (const found of this.poolsOf(pair)) {
          const edge = { ...found, tokenIn: pair[0], tokenOut: pair[1] };
          const key = edgeKey(edge);
          if (edges.has(key)) continue;
          edges.set(key, undefined);
          const task = readCurve(found.pool, pair, deep?.has(key) ?? false);
          const keep = andThen(task, (reading) => {
            edges.set(key, reading && { ...edge, ...reading });
            if (reading?.unread === "near" && this.#dense.size < MAX_PAIRS) this.#dense.add(key);
          });
          (this.#dense.has(key) ? last : tasks).push(keep);
        }
      }
      tasks.push(...last, ...this.#transferChecks(pairs, tried, context.rpc.clock.now()));
      if (tasks.length === 0) break;
      await runTasks(context, tasks);
      tasks = [];
    }
    const kept = pairs.flatMap(([tokenIn, tokenOut]) =>
      this.poolsOf([tokenIn, tokenOut]).map(({ id }) => edges.get(edgeKey({ id, tokenIn, tokenOut }))),
    );
    return { edges: kept.filter((edge) => edge !== undefined), dataPrice };
  }

  #searches(pairs: readonly Pair[]): Task[] {
    const wanted = undirected(pairs).filter((pair) => !pair.some((token) => this.#listed.has(token)));
    return wanted.flatMap((pair) =>
      this.sources.map((source) =>
        this.#guarded(source, source.find(pair[0], pair[1], this.weth), (pools) => this.#keep(pair, source, pools)),
      ),
    );
  }

  #guarded<Value>(source: PoolFinder, lookup: Lookup<Value>, use: (value: Value) => void): Task {
    const task = toTask(lookup);
    const read: Task["read"] = (results) => {
      try {
        use(task.read(results));
      } catch (error) {
        // The check comes first and says more than the search that then fails too.
        if (!this.faults.has(source) || isAtlasError(error)) this.faults.set(source, error as Error);
        this.#checked.delete(source);
      }
    };
    return { jobs: task.jobs, read };
  }

  #keep(pair: Pair, source: PoolFinder, pools: Pool[]): void {
    const key = pairKey(pair);
    const bySource = this.#pools.get(key) ?? new Map<PoolFinder, FoundPool[]>();
    // A pool stays the same object, for what is cached by it.
    const known = (found: FoundPool): FoundPool => bySource.get(source)?.find(({ id }) => id === found.id) ?? found;
    bySource.set(
      source,
      pools.map((pool) => known({ id: poolId(pool), pool, source: source.name })),
    );
    this.#pools.delete(key);
    this.#pools.set(key, bySource);
    if (this.#pools.size > MAX_PAIRS) this.#pools.delete(this.#pools.keys().next().value!);
  }

  #transferChecks(pairs: readonly Pair[], tried: Set<string>, now: number): Task[] {
    const isDue = (token: string): boolean => !(now - this.#verdictTimes.get(token)! < VERDICT_MS);
    const tokens = [...new Set(pairs.flat())].filter(
      (token) => token !== this.weth && !this.#listed.has(token) && !tried.has(token) && isDue(token),
    );
    return tokens.flatMap((token) => {
      const holders = undirected(pairs)
        .filter((pair) => pair.includes(token))
        .flatMap((pair) => [...(this.#pools.get(pairKey(pair))?.values() ?? [])].flat());
      const checks = holders.map(({ pool }) => transferCheck(token, pool)).filter(({ calls }) => calls.length > 0);
      if (checks.length === 0) return [];
      tried.add(token);
      const tasks = checks.slice(0, HOLDERS).map(toTask);
      const read: Task["read"] = (results) => {
        const rest = [...results];
        this.#judge(token, tasks.map((task) => task.read(rest.splice(0, task.jobs.length))).find(Boolean), now);
      };
      return [{ jobs: tasks.flatMap(({ jobs }) => jobs), read }];
    });
  }

  #judge(token: string, reason: string | undefined, now: number): void {
    this.#verdictTimes.delete(token);
    this.#verdictTimes.set(token, now);
    if (this.#verdictTimes.size > MAX_PAIRS) this.#verdictTimes.delete(this.#verdictTimes.keys().next().value!);
    if (reason === undefined) return void this.excluded.delete(token);
    this.excluded.set(token, reason);
    warnOnce(`The router leaves out the token ${token}: ${reason}.`, `router token ${token}`);
  }
}
