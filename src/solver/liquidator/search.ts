// A greedy search: it keeps adding the liquidation that adds most, at the size at which it does, while there is gas.
import { type Candidate, type Candidates, isSamePosition } from "./candidates";
import { crossImpact, type Estimate, type PairPricing } from "./pair-pricing";
import type { LiquidatorCosts } from "./types";

const MAX_HALVINGS = 14;
const REFINEMENTS = 10;
const MAX_REVISIONS = 3;
/** Estimates are rough, so a pick leaves a later group part of its profit. */
const MAX_SLACK_TAKEN = 0.8;
const MIN_MARGIN = 0.003;

/** The liquidations that were picked for one pair of tokens. */
export interface Group {
  picks: Candidate[];
  received: number;
  repaid: number;
  estimate: Estimate;
  gas: number;
  /** Its profit in the pools as the groups before it leave them. On chain, a batch that makes a loss reverts. */
  slack: number;
}

/** What a search may spend. */
export interface Budget {
  costs: LiquidatorCosts;
  gas: number;
  gasPrice: number;
}

/** What adding a part of a candidate would do. */
interface Addition {
  candidate: Candidate;
  fraction: number;
  estimate: Estimate;
  gas: number;
  /** In wei, after that gas. */
  gain: number;
  /** The same without what a new group costs, which further positions will share. */
  ownGain: number;
}

/** The gas of a group's swaps and its batch, without its liquidations. */
export function overheadGas(costs: LiquidatorCosts, routeGas: number, saleGas: number, positions: number): number {
  const swapGas = (gas: number): number => (gas === 0 ? 0 : gas + (costs.swap ?? 0));
  return costs.batch + swapGas(routeGas) * (costs.swapsEachPosition ? positions : 1) + swapGas(saleGas);
}

/** One run of the search. */
export class Search {
  /** In the order in which they run on chain. */
  readonly groups = new Map<PairPricing, Group>();
  /** Whether it left out something that pays, for lack of gas. */
  ranOutOfGas = false;
  #gas = 0;
  #picks = 0;

  /**
   * @param byGas Whether to prefer the most gain for its gas, and not the most gain.
   * @param kept Picks of an earlier search to start from, in their order.
   */
  constructor(
    private readonly source: Candidates,
    private readonly budget: Budget,
    private readonly byGas: boolean,
    first: readonly Candidate[],
    kept: readonly Candidate[] = [],
  ) {
    let open = first;
    for (const candidate of kept) {
      const addition = this.#weigh(candidate, 1);
      // A later liquidation of a position rests on the earlier one.
      if (!addition || addition.ownGain <= 0) break;
      open = this.#add(open, addition);
    }
    for (let best = this.#best(open); best; best = this.#best(open)) {
      open = best.fraction < 1 ? this.#resize(open, best) : this.#add(open, best);
    }
    this.#dropLosses();
  }

  /** What the groups lose to each other in shared pools. */
  get crossImpact(): number {
    const all = [...this.groups.values()].map(({ estimate }) => estimate);
    return sum(all.flatMap((a, index) => all.slice(0, index).map((b) => crossImpact(a, b))));
  }

  /** In wei, after gas. */
  get gain(): number {
    return sum([...this.groups.values()].map((group) => this.#gainOf(group))) - this.crossImpact;
  }

  /** Its picks, by their part of the profit. */
  get largestPicks(): Candidate[] {
    return [...this.groups.values()]
      .flatMap(({ picks, estimate, repaid }) =>
        picks.map((pick) => ({ pick, part: (estimate.profit * pick.repaid) / repaid })),
      )
      .sort((a, b) => b.part - a.part)
      .map(({ pick }) => pick);
  }

  #gainOf({ estimate, gas }: Group): number {
    return estimate.profit - gas * this.budget.gasPrice;
  }

  #best(open: readonly Candidate[]): Addition | undefined {
    if (this.#picks >= (this.budget.costs.maxPositions ?? Infinity)) return undefined;
    const rank = ({ gain, gas }: Addition): number => (this.byGas ? gain / gas : gain);
    let best: Addition | undefined;
    const bestAmounts = new Map<string, number>();
    for (const candidate of open) {
      if (this.#picks > 0 && this.#gas + candidate.gas > this.budget.gas) {
        this.ranOutOfGas = true;
        continue;
      }
      const addition = this.#bestSize(candidate, bestAmounts);
      if (!addition || addition.ownGain <= 0) continue;
      // The costs are estimates, so under a tight limit the simulation decides on a single position.
      if (this.#picks > 0 && this.#gas + addition.gas > this.budget.gas) this.ranOutOfGas = true;
      else if (!best || rank(addition) > rank(best)) best = addition;
    }
    return best;
  }

  /**
   * The gain is concave in the size, as each further unit sells at a worse price.
   * @param bestAmounts The best repayments that this round has found, which hold for every candidate of the same kind.
   */
  #bestSize(candidate: Candidate, bestAmounts: Map<string, number>): Addition | undefined {
    const known = candidate.resizable ? bestAmounts.get(candidate.kind) : undefined;
    if (known !== undefined) return this.#weigh(candidate, Math.min(1, known / candidate.repaid));
    const whole = this.#weigh(candidate, 1);
    const gainAt = (fraction: number): number => this.#weigh(candidate, fraction)?.gain ?? -Infinity;
    if (!candidate.resizable || (whole && whole.gain >= gainAt(0.99))) return whole;

    let [fraction, gain] = [1, whole?.gain ?? -Infinity];
    for (let halvings = 0; halvings < MAX_HALVINGS; halvings++) {
      const halved = gainAt(fraction / 2);
      if (halved < gain) break;
      [fraction, gain] = [fraction / 2, halved];
    }
    let [low, high] = [fraction / 2, Math.min(1, fraction * 2)];
    for (let step = 0; step < REFINEMENTS && gain > -Infinity; step++) {
      const third = (high - low) / 3;
      if (gainAt(low + third) >= gainAt(high - third)) high -= third;
      else low += third;
    }
    // The lower end is safe where the best size is also the largest that the pools can take.
    const found = this.#weigh(candidate, (low + high) / 2) ?? this.#weigh(candidate, low);
    bestAmounts.set(candidate.kind, (found?.fraction ?? low) * candidate.repaid);
    return found;
  }

  #weigh(candidate: Candidate, fraction: number): Addition | undefined {
    const { pricing } = candidate;
    const { costs, gasPrice } = this.budget;
    const group = this.groups.get(pricing);
    const estimate = pricing.estimate(
      (group?.received ?? 0) + fraction * candidate.received,
      (group?.repaid ?? 0) + fraction * candidate.repaid,
    );
    if (!estimate) return undefined;

    let profit = estimate.profit - (group?.estimate.profit ?? 0);
    let runsLater = false;
    for (const other of this.groups.values()) {
      if (other === group) {
        if (group.slack + profit <= 0) return undefined;
        runsLater = true;
        continue;
      }
      const loss = crossImpact(estimate, other.estimate) - (group ? crossImpact(group.estimate, other.estimate) : 0);
      if (runsLater && loss > other.slack * MAX_SLACK_TAKEN) return undefined;
      // What another group gains from this one must not push it to the edge of a loss.
      if (loss < 0 && estimate.profit < estimate.worth * MIN_MARGIN) return undefined;
      profit -= loss;
    }
    const count = group?.picks.length ?? 0;
    const before = group ? overheadGas(costs, group.estimate.routeGas, group.estimate.saleGas, count) : 0;
    const gas = candidate.gas + overheadGas(costs, estimate.routeGas, estimate.saleGas, count + 1) - before;
    const gain = profit - gas * gasPrice;
    return { candidate, fraction, estimate, gas, gain, ownGain: group ? gain : profit - candidate.gas * gasPrice };
  }

  /** The market may refuse a part, or take less. So the exact part competes again, and so does the whole. */
  #resize(open: readonly Candidate[], { candidate, fraction }: Addition): Candidate[] {
    const limit = BigInt(Math.floor(candidate.repaid * fraction));
    const part = this.source.sized(candidate.position, candidate.pricing.pair, limit);
    return [...open.filter((other) => other !== candidate), { ...candidate, resizable: false }, ...part];
  }

  #add(open: readonly Candidate[], { candidate, estimate, gas }: Addition): Candidate[] {
    const { pricing, position, liquidation } = candidate;
    const group = this.groups.get(pricing) ?? { picks: [], received: 0, repaid: 0, estimate, gas: 0, slack: 0 };
    group.picks.push(candidate);
    group.received += candidate.received;
    group.repaid += candidate.repaid;
    group.gas += gas;
    group.estimate = estimate;
    this.groups.set(pricing, group);
    this.#gas += gas;
    this.#picks++;
    const all = [...this.groups.values()];
    for (const [index, each] of all.entries()) {
      const losses = all.slice(0, index).map((before) => crossImpact(each.estimate, before.estimate));
      each.slack = each.estimate.profit - sum(losses);
    }

    // A position that is still under can go again, but only in a group that runs no earlier.
    const order = [...this.groups.keys()];
    const earlier = order.slice(0, order.indexOf(pricing));
    const again = this.source.of(liquidation.after).filter((next) => !earlier.includes(next.pricing));
    return [...open.filter((other) => !isSamePosition(other.position, position)), ...again];
  }

  /** Drops each group that does not pay for its own batch, unless a later one goes on from it. */
  #dropLosses(): void {
    const later: Candidate[] = [];
    for (const [pricing, group] of [...this.groups].reverse()) {
      const isNeeded = group.picks.some((pick) => later.some((next) => isSamePosition(pick.position, next.position)));
      const others = [...this.groups.values()].filter((other) => other !== group);
      const gain = this.#gainOf(group) - sum(others.map((other) => crossImpact(group.estimate, other.estimate)));
      if (gain <= 0 && !isNeeded) this.groups.delete(pricing);
      else later.push(...group.picks);
    }
  }
}

/**
 * The best of several searches. One takes by gain, and if gas runs out another by gain for its gas. Where pools are the
 * limit, an early pick may take room that a later one would use better. So the largest are then each picked again, last.
 */
export function searchBest(source: Candidates, budget: Budget, candidates: readonly Candidate[]): Search {
  let best = new Search(source, budget, false, candidates);
  const attempt = (byGas: boolean, kept?: readonly Candidate[]): void => {
    const search = new Search(source, budget, byGas, candidates, kept);
    if (search.gain > best.gain) best = search;
  };
  if (best.ranOutOfGas) attempt(true);
  for (const { position } of best.largestPicks.slice(0, MAX_REVISIONS)) {
    const picks = [...best.groups.values()].flatMap((group) => group.picks);
    const kept = picks.filter((pick) => !isSamePosition(pick.position, position));
    const others = candidates.filter((other) => !isSamePosition(other.position, position));
    const without = new Search(source, budget, false, others, kept);
    attempt(
      false,
      [...without.groups.values()].flatMap((group) => group.picks),
    );
  }
  return best;
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
