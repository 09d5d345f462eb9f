// Gas makes the choice of pools a discrete one. It is a local search over sets of pools, each scored by its best split.
import { balance, type Load } from "./balance";
import { type Arc, type Edge, END, type Network, START, toNetwork, type Trade } from "./network";
import { polish } from "./polish";

/** A trade, and what a hop costs. */
export interface Problem<Item extends Edge> extends Trade {
  /** With false, the answer is one path. */
  split: boolean;
  /** A hop's gas and data fee, in the token whose amount is sought. */
  costOf(edge: Item, amountIn: number): number;
}

/** A hop of a plan, with about its amounts. */
export interface Leg<Item extends Edge = Edge> {
  edge: Item;
  amountIn: number;
  amountOut: number;
}

/** The most hops in one route. */
export const MAX_LEGS = 24;
/** Coarse slices are enough to compare sets of pools, the more so where gas is dear. The winner is split finely. */
const SEARCH_PRECISION = 12;
const EXCHANGE_PRECISION = 7;
const FINAL_PRECISION = 18;
/** As a share of the result, what a hop has to add even if gas is free. */
const MIN_GAIN = 1e-7;
/** Below this share of the result, a hop costs too little for another choice of pools to matter. */
const NEGLIGIBLE = 5e-5;

interface Scored<Item extends Edge> {
  loads: Load<Item>[];
  total: number;
  /** Higher is better. */
  score: number;
}

/**
 * The hops that do best after their costs, in running order, or undefined if the edges cannot carry the trade.
 * It is pure and synchronous, so the edges may come from a chain or from anywhere else.
 */
export function optimise<Item extends Edge>(edges: readonly Item[], problem: Problem<Item>): Leg<Item>[] | undefined {
  const best = new Search(toNetwork(edges, problem), problem).run();
  if (!best) return undefined;
  const isSale = problem.side === "input";
  const legs = best.map(({ arc, flow, value }) => ({
    edge: arc.edge,
    amountIn: isSale ? flow : value,
    amountOut: isSale ? value : flow,
  }));
  return isSale ? legs : legs.reverse();
}

class Search<Item extends Edge> {
  readonly #network: Network<Item>;
  readonly #problem: Problem<Item>;
  /** Each arc that some split has used, with a path through it. */
  readonly #paths = new Map<Arc<Item>, Arc<Item>[]>();

  constructor(network: Network<Item>, problem: Problem<Item>) {
    this.#network = network;
    this.#problem = problem;
  }

  run(): Load<Item>[] | undefined {
    const single = this.#bestPath();
    if (!this.#problem.split) return single?.loads;
    let best = this.#prune();
    if (!best || (single && single.score >= best.score)) best = single;
    if (!best) return undefined;
    const { total } = best;
    const isCostly = best.loads.some((load) => this.#cost(load, total) > NEGLIGIBLE * total);
    if (isCostly) best = this.#exchange(this.#polish(best));
    if (best === single) return best.loads;
    const fine = this.#solve(this.#only(best.loads.map(({ arc }) => arc)), FINAL_PRECISION);
    return (fine ? better(best, fine) : best).loads;
  }

  #bestPath(): Scored<Item> | undefined {
    const { arcs, amount, nodes } = this.#network;
    const leaving = Array.from({ length: nodes }, (): Arc<Item>[] => []);
    for (const arc of arcs) leaving[arc.from].push(arc);
    const path: Load<Item>[] = [];
    let best: Scored<Item> | undefined;
    const extend = (node: number, flow: number): void => {
      for (const arc of leaving[node]) {
        if ((path.length === 2 && arc.to !== END) || path.some((load) => load.arc.pool === arc.pool)) continue;
        const value = arc.convert(flow);
        if (!(value > 0)) continue;
        path.push({ arc, flow, value });
        if (arc.to !== END) extend(arc.to, value);
        else if (!best || this.#network.sign * value > best.score) best = better(best, this.#score([...path]));
        path.pop();
      }
    };
    extend(START, amount);
    if (best) this.#remember(best.loads);
    return best;
  }

  /** From the best split with free gas, bars one pool after another for as long as that pays. */
  #prune(): Scored<Item> | undefined {
    let allowed = this.#network.arcs;
    let best = this.#solve(allowed, SEARCH_PRECISION);
    const kept = new Set<Arc>();
    while (best) {
      const isTooLong = best.loads.length > MAX_LEGS;
      const weakest = this.#droppable(best).find(({ arc, gain }) => !kept.has(arc) && (isTooLong || gain > 0))?.arc;
      if (!weakest) return isTooLong ? undefined : best;
      const rest = allowed.filter((arc) => arc !== weakest);
      const trial = this.#solve(rest, SEARCH_PRECISION);
      if (trial && (isTooLong || trial.score >= best.score)) [allowed, best] = [rest, trial];
      else kept.add(weakest);
    }
    return undefined;
  }

  /** Each arc with the most that dropping it could gain, the highest first. */
  #droppable({ loads, total }: Scored<Item>): { arc: Arc; gain: number }[] {
    const shares = sharesOf(loads, this.#network.nodes);
    const gains = loads.map((load, index) => {
      // Other pools pay no more than this one's last unit, so at least this much would be lost without it.
      const marginal = (load.value - load.arc.convert(load.flow * (1 - 1e-4))) / 1e-4;
      return this.#cost(load, total) - Math.abs(1 - marginal / load.value) * shares[index] * total;
    });
    // The only way into or out of a connector takes the hops on its other side with it.
    const lostWith = (arc: Arc, end: "from" | "to"): number => {
      const node = arc[end];
      if (node === START || node === END || loads.some((load) => load.arc !== arc && load.arc[end] === node)) return 0;
      const other = end === "from" ? "to" : "from";
      return loads.reduce(
        (sum, load, index) => sum + (load.arc[other] === node ? gains[index] + lostWith(load.arc, end) : 0),
        0,
      );
    };
    return loads
      .map(({ arc }, index) => ({ arc, gain: gains[index] + lostWith(arc, "from") + lostWith(arc, "to") }))
      .sort((a, b) => b.gain - a.gain);
  }

  /** Adds a pool or a path, drops up to two pools, or does both, for as long as that pays. */
  #exchange(start: Scored<Item>): Scored<Item> {
    const tried = new Set<string>();
    let best = start;
    const attempt = (wanted: Arc<Item>[]): Scored<Item> | undefined => {
      const arcs = this.#only(wanted);
      const key = arcs.map(({ index }) => index).join();
      if (tried.has(key)) return undefined;
      tried.add(key);
      const trial = this.#solve(arcs, EXCHANGE_PRECISION);
      if (trial && trial.loads.length <= MAX_LEGS && trial.score + this.#tickCosts(trial) > best.score) {
        best = better(best, this.#polish(trial), NEGLIGIBLE / 10);
      }
      return trial;
    };
    const dropFrom = (scored: Scored<Item>, old: Arc[], drops = 2): void => {
      const arcs = scored.loads.map(({ arc }) => arc);
      const candidates = this.#droppable(scored).filter(({ arc }) => old.includes(arc));
      for (const [index, { arc, gain }] of candidates.entries()) {
        const next = drops > 1 ? Math.max(candidates[index + 1]?.gain ?? 0, 0) : 0;
        if (scored.score + gain + next <= best.score) return;
        const trial = attempt(arcs.filter((other) => other !== arc));
        if (trial && drops > 1) dropFrom(trial, old, drops - 1);
      }
    };
    for (let last: Scored<Item> | undefined; best !== last;) {
      last = best;
      const used = last.loads.map(({ arc }) => arc);
      const nodes = new Set(used.flatMap(({ from, to }) => [from, to]));
      dropFrom(last, used);
      for (const arc of this.#network.arcs) {
        const path = nodes.has(arc.from) && nodes.has(arc.to) ? [arc] : this.#paths.get(arc);
        const wider = path && !used.includes(arc) ? attempt([...used, ...path]) : undefined;
        if (wider?.loads.some((load) => load.arc === arc)) dropFrom(wider, used);
      }
    }
    return best;
  }

  /** What the hops cost beyond what they would for a tiny amount. */
  #tickCosts({ loads, total }: Scored<Item>): number {
    return loads.reduce(
      (sum, load) => sum + this.#cost(load, total) - this.#cost({ ...load, flow: 0, value: 0 }, total),
      0,
    );
  }

  #polish(scored: Scored<Item>): Scored<Item> {
    if (scored.loads.length === 1 || this.#tickCosts(scored) < NEGLIGIBLE * scored.total) return scored;
    return better(scored, this.#score(polish(this.#network, scored.loads, (loads) => this.#score(loads).score)));
  }

  #solve(arcs: readonly Arc<Item>[], precision: number): Scored<Item> | undefined {
    const loads = balance(this.#network, arcs, precision);
    if (!loads) return undefined;
    const ordered = inRunningOrder(loads);
    if (ordered.length === 0) return undefined;
    this.#remember(ordered);
    return this.#score(ordered);
  }

  #remember(loads: Load<Item>[]): void {
    for (const { arc } of loads) {
      if (this.#paths.has(arc)) continue;
      const path = [arc];
      const widest = (some: Load<Item>[]): Arc<Item> => some.reduce((a, b) => (b.flow > a.flow ? b : a)).arc;
      while (path[0].from !== START) path.unshift(widest(loads.filter((load) => load.arc.to === path[0].from)));
      while (path.at(-1)!.to !== END) path.push(widest(loads.filter((load) => load.arc.from === path.at(-1)!.to)));
      this.#paths.set(arc, path);
    }
  }

  #only(wanted: Arc<Item>[]): Arc<Item>[] {
    return this.#network.arcs.filter((arc) => wanted.includes(arc));
  }

  #score(loads: Load<Item>[]): Scored<Item> {
    const total = loads.reduce((sum, { arc, value }) => sum + (arc.to === END ? value : 0), 0);
    const costs = loads.reduce((sum, load) => sum + this.#cost(load, total), 0);
    return { loads, total, score: this.#network.sign * total - costs };
  }

  #cost({ arc, flow, value }: Load<Item>, total: number): number {
    return this.#problem.costOf(arc.edge, this.#network.sign === 1 ? flow : value) + MIN_GAIN * total;
  }
}

function better<Item extends Edge>(a: Scored<Item> | undefined, b: Scored<Item>, margin = 0): Scored<Item> {
  return !a || b.score > a.score + margin * a.total ? b : a;
}

/** Every load into a token before any out of it, less what rounding has left on a path that leads nowhere. */
function inRunningOrder<Item extends Edge>(loads: Load<Item>[]): Load<Item>[] {
  const isJoined = ({ arc }: Load): boolean =>
    (arc.from === START || loads.some((other) => other.arc.to === arc.from)) &&
    (arc.to === END || loads.some((other) => other.arc.from === arc.to));
  if (!loads.every(isJoined)) return inRunningOrder(loads.filter(isJoined));
  const depths = new Map([[START, 0]]);
  const depthOf = (node: number): number => {
    if (!depths.has(node)) {
      depths.set(node, 1 + Math.max(...loads.filter(({ arc }) => arc.to === node).map(({ arc }) => depthOf(arc.from))));
    }
    return depths.get(node)!;
  };
  return loads.sort((a, b) => depthOf(a.arc.from) - depthOf(b.arc.from) || a.arc.from - b.arc.from || b.flow - a.flow);
}

/** The share of the trade that passes through each load. */
function sharesOf(loads: Load[], nodes: number): number[] {
  const leaving = new Array<number>(nodes).fill(0);
  const arriving = new Array<number>(nodes).fill(0);
  arriving[START] = 1;
  for (const { arc, flow } of loads) leaving[arc.from] += flow;
  return loads.map(({ arc, flow }) => {
    const share = (arriving[arc.from] * flow) / leaving[arc.from];
    arriving[arc.to] += share;
    return share;
  });
}
