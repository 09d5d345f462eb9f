import { type Curve, type Segment, Shape } from "./curve";

/** One quote of a market. */
export interface Sample {
  amountIn: bigint;
  amountOut: bigint;
}

interface Point {
  x: number;
  y: number;
}

/** So that the largest sample itself lies within the curve. */
const OVERHANG = 1 + 1e-9;

/** A curve through a market's quotes, which ends at the largest. It is exact for a constant product, but for rounding. */
export function sampledCurve(samples: readonly Sample[], gas: number): Curve {
  const points: Point[] = [{ x: 0, y: 0 }];
  for (const { amountIn, amountOut } of [...samples].sort((a, b) => Number(a.amountIn - b.amountIn))) {
    const point = { x: Number(amountIn), y: Number(amountOut) };
    const last = points.at(-1)!;
    if (point.x > last.x && point.y > last.y) points.push(point);
  }
  const segments = points.slice(1).map((_, index) => segmentOf(points, index));
  if (segments.length > 0) segments.at(-1)!.width *= OVERHANG;
  const shape = new Shape(segments);
  const whole = (value: number): bigint | undefined => (Number.isFinite(value) ? BigInt(value) : undefined);
  return {
    exact: false,
    shape,
    amountOut: (amountIn) => whole(Math.floor(shape.output(Number(amountIn)))),
    amountIn: (amountOut) => whole(Math.ceil(shape.input(Number(amountOut)) * (1 + 1e-12))),
    gas: () => gas,
  };
}

function segmentOf(points: Point[], index: number): Segment {
  const [start, end] = [points[index], points[index + 1]];
  const width = end.x - start.x;
  const price = width / (end.y - start.y);
  // Along a constant product, input over output is a straight line. Each neighbour gives its slope, and the nearer counts more.
  let slopes = 0;
  let weights = 0;
  for (const other of [points[index - 1], points[index + 2]] as (Point | undefined)[]) {
    if (!other) continue;
    const weight = 1 / Math.abs(other.x - (start.x + end.x) / 2);
    slopes += (weight * ((other.x - start.x) / (other.y - start.y) - price)) / (other.x - end.x);
    weights += weight;
  }
  // A neighbour beyond a sharp bend would make this segment start at a better rate than the one before had on average.
  const before = index === 0 ? price / 2 : (start.x - points[index - 1].x) / (start.y - points[index - 1].y);
  const slope = Math.max(0, Math.min(weights > 0 ? slopes / weights : 0, (price - before) / width));
  const rate = 1 / (price - slope * width);
  return { width, rate, bend: slope * rate };
}
