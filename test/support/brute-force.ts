// The best split by trying every one on a grid. It shares no code with the router.

/** What a pool, or a chain of pools, pays for an input, and its gas. Undefined if it cannot take the input. */
export type Payout = { amount: number; gas: number } | undefined;

/** A market in which every way through the connector shares the pools before it and after it. */
export interface Ways<Way> {
  direct: Way[];
  toConnector: Way[];
  fromConnector: Way[];
}

/** The most that any split on the grid leaves after gas. `gasCost` is the cost of a unit of gas in the output token. */
export async function bruteForce<Way>(
  ways: Ways<Way>,
  quote: (way: Way, amounts: number[]) => Promise<Payout[]> | Payout[],
  { amount, gasCost, steps }: { amount: number; gasCost: number; steps: number },
): Promise<number> {
  const tables = async (some: Way[], total: number): Promise<Payout[][]> => {
    const amounts = Array.from({ length: steps }, (_, step) => (total * (step + 1)) / steps);
    const answers: Payout[][] = [];
    for (const way of some) answers.push([{ amount: 0, gas: 0 }, ...(await quote(way, amounts))]);
    return answers;
  };
  const net = (payout: Payout): number => (payout ? payout.amount - payout.gas * gasCost : -Infinity);
  /** For each number of steps, the best way to share them out. */
  const combine = (some: Payout[][], worth: typeof net): Payout[] =>
    some.reduce(
      (best, table) =>
        table.map((_, total) => {
          let top: Payout;
          for (let own = 0; own <= total; own++) {
            const [a, b] = [table[own], best[total - own]];
            const sum = a && b && { amount: a.amount + b.amount, gas: a.gas + b.gas };
            if (worth(sum) > worth(top)) top = sum;
          }
          return top;
        }),
      [{ amount: 0, gas: 0 }],
    );

  const direct = combine(await tables(ways.direct, amount), net);
  const first = await tables(ways.toConnector, amount);
  const gross: typeof net = (payout) => payout?.amount ?? -Infinity;
  const most = Math.max(0, ...combine(first, gross).map(gross));
  let best = net(direct[steps]);
  if (most === 0) return best;
  const second = combine(await tables(ways.fromConnector, most), net).map(net);
  // Gas and the connector are in different units, so each set of first pools is tried by itself.
  for (let set = 1; set < 2 ** first.length; set++) {
    const chosen = first.filter((_, index) => (set >> index) & 1);
    for (const [step, payout] of combine(chosen, gross).entries()) {
      if (!payout || step === 0) continue;
      const place = (payout.amount / most) * steps;
      const below = Math.min(Math.floor(place), steps - 1);
      // Below the first step, gas would be counted only in part.
      if (below === 0) continue;
      const onward = second[below] + (second[below + 1] - second[below]) * (place - below);
      const total = net(direct[steps - step]) + onward - payout.gas * gasCost;
      if (total > best) best = total;
    }
  }
  return best;
}
