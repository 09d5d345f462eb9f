import type { Observation } from "./case";

/** A gas figure over the recorded one. Gas depends on the implementation; everything else must match exactly. */
const GAS_BAND = { min: 0.65, max: 1.15 };
/** How far a won auction's ratio of refund to surcharge may stray. It follows from the rates, whatever gas was used. */
const SPLIT_TOLERANCE = 0.04;

interface Mismatch {
  check: string;
  expected: unknown;
  seen: unknown;
}

export type Difference = Mismatch & { step: number };

function* exactMismatches(expected: Observation, seen: Observation): Generator<Mismatch> {
  for (const check of Object.keys({ ...expected, ...seen }) as (keyof Observation)[]) {
    if (check === "gas" || JSON.stringify(expected[check]) === JSON.stringify(seen[check])) continue;
    yield { check, expected: expected[check], seen: seen[check] };
  }
}

/**
 * With no winner, two things swing with small changes in overhead and are left out: where the refund's cap divides
 * refund from surcharge, and the gas used by a bundle that was refused without an event.
 */
function steadyFigures({ gas, auctionWon, events }: Observation): Record<string, number> {
  if (gas === undefined) return {};
  if (auctionWon) return { ...gas };
  const { used, surcharge, ...others } = gas;
  const figures = { ...others, "refund + surcharge": gas.refund + surcharge };
  return events?.length ? { ...figures, used } : figures;
}

function* gasMismatches(expected: Observation, seen: Observation): Generator<Mismatch> {
  const figures = steadyFigures(seen);
  for (const [name, recorded] of Object.entries(steadyFigures(expected))) {
    const ratio = figures[name] / recorded;
    const fits = figures[name] === recorded || (ratio >= GAS_BAND.min && ratio <= GAS_BAND.max);
    if (!fits) yield { check: `gas.${name}`, expected: recorded, seen: figures[name] };
  }
  if (expected.auctionWon && expected.gas && seen.gas) {
    const recorded = expected.gas.refund / expected.gas.surcharge;
    const split = seen.gas.refund / seen.gas.surcharge;
    const fits = Math.abs(split / recorded - 1) <= SPLIT_TOLERANCE;
    if (!fits) yield { check: "refund over surcharge", expected: recorded, seen: split };
  }
}

/** Every way in which the steps of a case departed from the recording. */
export function differences(expected: Observation[], seen: Observation[]): Difference[] {
  return expected.flatMap((recorded, step) => {
    const observed = seen[step] ?? {};
    return [...exactMismatches(recorded, observed), ...gasMismatches(recorded, observed)].map((mismatch) => ({
      step,
      ...mismatch,
    }));
  });
}

/** For each metacall of a case that has gas figures, the gas that it used over the recorded gas. */
export function gasRatios(expected: Observation[], seen: Observation[]): number[] {
  return expected.flatMap(({ gas: recorded }, step) => {
    const gas = seen[step]?.gas;
    return recorded && gas ? [gas.used / recorded.used] : [];
  });
}
