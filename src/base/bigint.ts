/** The smallest of one or more numbers. */
export function min(...values: bigint[]): bigint {
  return values.reduce((a, b) => (b < a ? b : a));
}

/** The largest of one or more numbers. */
export function max(...values: bigint[]): bigint {
  return values.reduce((a, b) => (b > a ? b : a));
}

/** A number as JSON-RPC writes it. */
export function toQuantity(value: bigint | number): string {
  return `0x${value.toString(16)}`;
}

/** A quotient of numbers that are not negative, rounded up. */
export function ceilDiv(dividend: bigint, divisor: bigint): bigint {
  return (dividend + divisor - 1n) / divisor;
}
