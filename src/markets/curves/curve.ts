/** What one pool pays in one direction, for any input. It is data: asking it makes no request. */
export interface Curve {
  /** Whether `amountOut` is what the pool pays, to the wei. Otherwise it is interpolated. */
  readonly exact: boolean;
  /** The same curve in floating point, on which the optimiser works. */
  readonly shape: Shape;
  /** Undefined if the pool cannot take that much. */
  amountOut(amountIn: bigint): bigint | undefined;
  /** An input that pays at least `amountOut`. Undefined if the pool cannot pay that much. */
  amountIn(amountOut: bigint): bigint | undefined;
  /** About how much gas a hop of that size takes. */
  gas(amountIn: number): number;
}

/** A stretch of a curve, over which `d` more of the input pays `rate * d / (1 + bend * d)` more. */
export interface Segment {
  /** How much input the stretch takes. */
  width: number;
  rate: number;
  bend: number;
}

/** Keeps the optimiser's rounding from overfilling a pool. */
const MARGIN = 1 - 1e-10;

/** A curve made of constant-product stretches. Its functions give NaN beyond its end. */
export class Shape {
  readonly maxIn: number;
  readonly maxOut: number;
  readonly #segments: readonly Segment[];
  /** The input and the output at which each segment starts. */
  readonly #inputs = [0];
  readonly #outputs = [0];

  constructor(segments: readonly Segment[]) {
    this.#segments = segments;
    for (const [index, { width, rate, bend }] of segments.entries()) {
      this.#inputs.push(this.#inputs[index] + width);
      this.#outputs.push(this.#outputs[index] + (rate * width) / (1 + bend * width));
    }
    this.maxIn = this.#inputs.pop()! * MARGIN;
    this.maxOut = this.#outputs.pop()! * MARGIN;
  }

  /** The index of the segment in which an input ends. */
  segmentAt(input: number): number {
    return lastAtMost(this.#inputs, input);
  }

  output(input: number): number {
    if (!(input < this.maxIn)) return NaN;
    const index = lastAtMost(this.#inputs, input);
    const { rate, bend } = this.#segments[index];
    const rest = input - this.#inputs[index];
    return this.#outputs[index] + (rate * rest) / (1 + bend * rest);
  }

  input(output: number): number {
    if (!(output < this.maxOut)) return NaN;
    const index = lastAtMost(this.#outputs, output);
    const { rate, bend } = this.#segments[index];
    const rest = output - this.#outputs[index];
    return this.#inputs[index] + rest / (rate - bend * rest);
  }
}

function lastAtMost(ascending: readonly number[], value: number): number {
  let low = 0;
  let high = ascending.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (ascending[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}
