// Positions that hold the same assets share a list, sorted by their health at the weights of its last sort. At other
// weights, no health in the list can have fallen by more than its worst collateral has against its worst debt. So only
// the start of each list is looked at. With one collateral and one debt that order never changes, whatever prices and
// interest do. With more, the list is sorted again once its assets have drifted apart.
import type { Holdings, ScaledPosition, Weights } from "./adapter";

/** A market rounds each asset's value against the borrower, by at most this much. */
const ROUNDING = 2;
/** Rounding does not shrink with prices, so a sort allows for debts that get this much cheaper. */
const MAX_FALL = 1_000;
const FLOAT_MARGIN = 1 + 1e-9;
const MAX_DRIFT = 1.02;
/** A list is sorted again once this many of its positions have changed, plus one in this many. */
const MAX_CHANGES = 32;

interface Entry extends ScaledPosition {
  holdings: List;
  /** A lower bound at the weights of its list. It is NaN once the position has changed or closed. */
  health: number;
}

interface List extends Holdings {
  sorted: Entry[];
  /** Those that came since the last sort. */
  unsorted: Entry[];
  changes: number;
  /** The collaterals' weights and then the debts', at the last sort. */
  weights: number[];
}

/** Every position with debt, ordered so that a price finds those that it sinks without a look at the rest. */
export class BorrowerIndex {
  /** How many positions the last search looked at. */
  examined = 0;
  readonly #entries = new Map<string, Entry>();
  readonly #lists = new Map<string, List>();

  get size(): number {
    return this.#entries.size;
  }

  /** The eMode categories that are in use. */
  get eModes(): number[] {
    return [...new Set([...this.#lists.values()].map(({ eMode }) => eMode))].filter(Boolean);
  }

  get(key: string): ScaledPosition | undefined {
    return this.#entries.get(key);
  }

  values(): Iterable<ScaledPosition> {
    return this.#entries.values();
  }

  set({ key, holdings, amounts }: ScaledPosition): void {
    this.#retire(key);
    const name = holdingsText(holdings);
    let list = this.#lists.get(name);
    if (!list) {
      const { eMode, collaterals, debts } = holdings;
      this.#lists.set(name, (list = { eMode, collaterals, debts, sorted: [], unsorted: [], changes: 0, weights: [] }));
    }
    const entry = { key, holdings: list, amounts, health: 0.5 };
    list.unsorted.push(entry);
    list.changes++;
    this.#entries.set(key, entry);
  }

  delete(key: string): void {
    this.#retire(key);
    this.#entries.delete(key);
  }

  clear(): void {
    this.#entries.clear();
    this.#lists.clear();
  }

  /** Sorts the lists that need it. A search is right without this, and quick with it. */
  sort(current: Weights): void {
    for (const [name, list] of this.#lists) {
      const weights = weightsOf(list, current);
      const isNew = list.weights.length === 0;
      if (!isNew && list.changes <= MAX_CHANGES + list.sorted.length / MAX_CHANGES && !hasDrifted(list, weights))
        continue;
      const entries = list.sorted.concat(list.unsorted).filter(({ health }) => !Number.isNaN(health));
      for (const entry of entries) entry.health = lowestHealth(entry, weights, ROUNDING * MAX_FALL);
      Object.assign(list, { sorted: entries.sort((a, b) => a.health - b.health), unsorted: [], changes: 0, weights });
      if (entries.length === 0) this.#lists.delete(name);
    }
  }

  /** Every position with collateral whose health is below 1 at these weights, and a few within rounding of it. */
  search(current: Weights): ScaledPosition[] {
    const found: ScaledPosition[] = [];
    this.examined = 0;
    for (const list of this.#lists.values()) {
      if (list.collaterals.length === 0) continue;
      const weights = weightsOf(list, current);
      const examine = (entry: Entry): void => {
        this.examined++;
        if (!Number.isNaN(entry.health) && lowestHealth(entry, weights, ROUNDING) < FLOAT_MARGIN) found.push(entry);
      };
      const [collaterals, debts] = changesOf(list, weights);
      const limit = (FLOAT_MARGIN * Math.max(...debts, 1 / MAX_FALL)) / Math.min(...collaterals, Number.MAX_VALUE);
      for (const entry of list.sorted) {
        if (entry.health > limit) break;
        examine(entry);
      }
      list.unsorted.forEach(examine);
    }
    return found;
  }

  #retire(key: string): void {
    const old = this.#entries.get(key);
    if (!old) return;
    old.health = NaN;
    old.holdings.changes++;
  }
}

/** Holdings as text, such as `0/1,4/2`. */
export function holdingsText({ eMode, collaterals, debts }: Holdings): string {
  return `${eMode}/${collaterals.join()}/${debts.join()}`;
}

function weightsOf({ eMode, collaterals, debts }: Holdings, weights: Weights): number[] {
  return [
    ...collaterals.map((asset) => weights.collateral(asset, eMode)),
    ...debts.map((asset) => weights.debt(asset)),
  ];
}

/** Each collateral's and each debt's weight over what it was at the last sort. One that stays zero is left out. */
function changesOf(list: List, weights: readonly number[]): [collaterals: number[], debts: number[]] {
  const ratios = list.weights.map((then, index) => weights[index] / then);
  const known = (part: number[]): number[] => part.filter((ratio) => !Number.isNaN(ratio));
  return [known(ratios.slice(0, list.collaterals.length)), known(ratios.slice(list.collaterals.length))];
}

function hasDrifted(list: List, weights: readonly number[]): boolean {
  const spreads = changesOf(list, weights).map((ratios) =>
    ratios.length ? Math.max(...ratios) / Math.min(...ratios) : 1,
  );
  return !(spreads[0] * spreads[1] <= MAX_DRIFT);
}

/** The health if every rounding went against the borrower. */
function lowestHealth({ holdings, amounts }: Entry, weights: readonly number[], rounding: number): number {
  let allowed = 0;
  let owed = rounding * amounts.length;
  for (let index = 0; index < amounts.length; index++) {
    const amount = Number(amounts[index]);
    if (index < holdings.collaterals.length) allowed += Math.max(amount - 1, 0) * weights[index];
    else owed += (amount + 1) * weights[index];
  }
  return allowed / owed;
}
