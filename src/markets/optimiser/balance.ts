// Every curve is concave, so a split is the best one once no slice of it does better on another path. Slices are moved
// from the worst path to the best, in sizes that halve. Each pool has one flow, whichever paths lead through it.
import { type Arc, type Edge, END, type Network, START } from "./network";

/** How much goes through an arc: `flow` at its start, and `value` at its end. */
export interface Load<Item extends Edge = Edge> {
  arc: Arc<Item>;
  flow: number;
  value: number;
}

/** Differences below this share of an amount are rounding. */
const NOISE = 1e-11;
/** A trade that fits only in smaller slices than this share of it has no route. */
const MIN_SLICE = 2 ** -20;
/** Bounds the work on a curve that is not concave after all. */
const MAX_MOVES = 64;

/** The best path that is known to a node, and the amount that it brings there. */
interface Label {
  amount: number;
  load?: Load;
  before?: Label;
}

/** The best split over some arcs with no regard to gas, to a slice of `2 ** -precision`. Undefined if they cannot take it all. */
export function balance<Item extends Edge>(
  network: Network<Item>,
  arcs: readonly Arc<Item>[],
  precision: number,
): Load<Item>[] | undefined {
  const split = new Split(network, arcs);
  if (!split.fill()) return undefined;
  for (let level = 2; level <= precision; level++) {
    const slice = network.amount * 2 ** -level;
    for (let moves = 0; moves < MAX_MOVES && split.move(slice);) moves++;
  }
  return split.loads.filter(({ flow }) => flow > 0) as Load<Item>[];
}

class Split {
  readonly loads: Load[];
  readonly #network: Network;
  /** The load that uses each pool, if any does. */
  readonly #users: (Load | undefined)[];
  readonly #middle: Load[];

  constructor(network: Network, arcs: readonly Arc[]) {
    this.#network = network;
    this.loads = arcs.map((arc) => ({ arc, flow: 0, value: 0 }));
    this.#users = new Array<undefined>(network.pools).fill(undefined);
    this.#middle = this.loads.filter(({ arc }) => arc.from !== START && arc.to !== END);
  }

  /** Places the whole amount, in the largest slices that fit. */
  fill(): boolean {
    for (let left = 1, share = 1 / 4; left > 0;) {
      const path = this.#bestToAdd(this.#network.amount * share);
      if (path) {
        this.#apply(path, 1);
        left -= share;
      } else if ((share /= 2) < MIN_SLICE) {
        return false;
      }
    }
    return true;
  }

  /** Moves one slice to a better path, if there is one. */
  move(slice: number): boolean {
    const worst = this.#bestToRemove(slice);
    if (!worst) return false;
    this.#apply(worst, -1);
    const best = this.#bestToAdd(slice);
    const gains =
      best !== undefined &&
      this.#network.sign * (best.amount - worst.amount) > NOISE * worst.amount * (this.#network.amount / slice);
    this.#apply(gains ? best : worst, 1);
    return gains;
  }

  #apply(path: Label, direction: 1 | -1): void {
    for (let { load, before } = path; load && before; { load, before } = before) {
      const flow = load.flow + direction * before.amount;
      load.flow = flow > before.amount * 1e-9 ? flow : 0;
      load.value = load.flow === 0 ? 0 : load.arc.convert(load.flow);
      this.#users[load.arc.pool] = load.flow === 0 ? undefined : load;
    }
  }

  #bestToAdd(slice: number): Label | undefined {
    const { nodes, sign } = this.#network;
    const start: Label = { amount: slice };
    const best = new Array<Label | undefined>(nodes).fill(undefined);
    // Kept apart from `best`, so that no path takes two arcs of the middle.
    const direct = new Array<Label | undefined>(nodes).fill(undefined);
    for (const load of this.loads) {
      const { from, to, pool } = load.arc;
      let before: Label | undefined = start;
      if (from !== START) before = to === END ? best[from] : direct[from];
      if (!before || (this.#users[pool] ?? load) !== load) continue;
      const amount = load.arc.convert(load.flow + before.amount) - load.value;
      const rival = best[to];
      if (!(amount > 0) || (rival && sign * (amount - rival.amount) <= 0)) continue;
      if (before.load?.arc.pool === pool || before.before?.load?.arc.pool === pool) continue;
      if (load.flow === 0 && from !== START && to !== END && this.#leads(to, from)) continue;
      best[to] = { amount, load, before };
      if (from === START) direct[to] = best[to];
    }
    return best[END];
  }

  #bestToRemove(slice: number): Label | undefined {
    const { nodes, sign } = this.#network;
    const best = new Array<Label | undefined>(nodes).fill(undefined);
    best[START] = { amount: slice };
    for (let again = true; again;) {
      again = false;
      for (const load of this.loads) {
        const { from, to } = load.arc;
        const before = best[from];
        if (!before || load.flow < before.amount * (1 - 1e-9)) continue;
        const amount = load.value - load.arc.convert(Math.max(load.flow - before.amount, 0));
        const rival = best[to];
        if (!(amount > 0) || (rival && sign * (amount - rival.amount) >= 0)) continue;
        best[to] = { amount, load, before };
        // The arcs of the middle are in no order, so one that was passed may now lead further.
        again ||= from !== START && to !== END && this.#middle.some((next) => next.flow > 0 && next.arc.from === to);
      }
    }
    return best[END];
  }

  /** Whether the flow already goes from one token to another. An arc back would close a loop, which no route can run. */
  #leads(from: number, to: number): boolean {
    return this.#middle.some(
      ({ arc, flow }) => flow > 0 && arc.from === from && (arc.to === to || this.#leads(arc.to, to)),
    );
  }
}
