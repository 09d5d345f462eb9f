// An adapter may cap a feed, multiply it by a rate, or divide by it. Its formula is fitted to what it returns.
import { max, min } from "../../base/bigint";

/** Answers at which a ratio shows with all of its digits, and a cap or a floor shows twice. */
const EXTREMES = [10n ** 27n, 10n ** 26n, 1n, 2n];
/** Around the present answer, in thousandths. */
const NEARBY = [100n, 500n, 800n, 900n, 970n, 1_000n, 1_030n, 1_100n, 1_250n, 2_000n, 10_000n];
/** A formula fits if no sample is off by more than one unit and one part in this many. */
const TOLERANCE = 1_000_000n;

/** A market's price for each answer of one aggregator. */
export type PriceCurve = (answer: bigint) => bigint;

/** An answer, and the market's price at it. */
type Sample = readonly [answer: bigint, price: bigint];

/** The answers at which to sample, given the present one. */
export function answersAround(answer: bigint): bigint[] {
  return [...EXTREMES, ...NEARBY.map((share) => max((answer * share) / 1_000n, 1n))];
}

/**
 * The curve through the prices at `answersAround`, of which a zero stands for a failure. It is undefined if the
 * answer makes no difference.
 */
export function fitCurve(answers: readonly bigint[], prices: readonly bigint[]): PriceCurve | undefined {
  const usable = (from: number): Sample[] =>
    answers.flatMap((answer, index): Sample[] =>
      index >= from && prices[index] > 0n ? [[answer, prices[index]]] : [],
    );
  const [samples, nearby] = [usable(0), usable(EXTREMES.length)];
  if (nearby.every(([, price]) => price === nearby[0][1])) return undefined;

  const all = samples.map(([, price]) => price);
  const isPlateau = (price: bigint): boolean => all.indexOf(price) !== all.lastIndexOf(price);
  const [floor, cap] = [min(...all), max(...all)].map((price) => (isPlateau(price) ? price : undefined));
  const bounded = (price: bigint): bigint => max(min(price, cap ?? price), floor ?? 1n);
  // The highest price has the most digits, so of formulas that fit equally, the one through it wins.
  const formulas = samples
    .toSorted((a, b) => Number(b[1] - a[1]))
    .flatMap(([at, price]): PriceCurve[] => [
      (answer) => bounded((answer * price) / at),
      (answer) => bounded((at * price) / answer),
    ]);
  const errorsOf = (curve: PriceCurve): bigint[] =>
    nearby.map(([answer, price]) => max(curve(answer) - price, price - curve(answer)));
  const totals = formulas.map((curve) => errorsOf(curve).reduce((sum, error) => sum + error));
  const best = formulas[totals.indexOf(min(...totals))];
  const fits = errorsOf(best).every((error, index) => error <= 1n + nearby[index][1] / TOLERANCE);
  return fits ? best : interpolate(nearby);
}

/** The curve of a market that takes an answer as it is but for its decimals, if this price could be that. */
export function directCurve(answer: bigint, price: bigint): PriceCurve | undefined {
  const isDirect = answer > 0n && price % answer === 0n && /^10*$/.test(String(price / answer));
  return isDirect ? (next) => next * (price / answer) : undefined;
}

/** Straight lines between samples in ascending order, and level beyond them. */
function interpolate(samples: readonly Sample[]): PriceCurve {
  return (answer) => {
    const above = samples.findIndex(([at]) => at >= answer);
    if (above <= 0) return samples.at(above)![1];
    const [[from, start], [to, end]] = [samples[above - 1], samples[above]];
    return start + ((end - start) * (answer - from)) / (to - from);
  };
}
