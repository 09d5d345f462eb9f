/** The last bytes of `solverOp.data` that has limits. See contracts/kit/TurnLimits.sol. */
const MARKER = "135930ae";

/** A call to a solver's strategy, followed by the limits of its turn. */
export function withLimits(call: string, maxGasCost: bigint, minProfit: bigint): string {
  const word = (value: bigint): string => value.toString(16).padStart(64, "0");
  return `${call}${word(maxGasCost)}${word(minProfit)}${MARKER}`;
}
