// A hop's gas rises with each tick that it crosses, which `balance` cannot see. This shifts amounts between the hops out
// of each token for as long as the true score rises.
import type { Load } from "./balance";
import { type Edge, type Network, START } from "./network";

const FINEST_SHIFT = 2 ** -10;
const MAX_ROUNDS = 4;

/** Loads in running order, with the same arcs and a score that is no lower. */
export function polish<Item extends Edge>(
  network: Network<Item>,
  start: Load<Item>[],
  scoreOf: (loads: Load<Item>[]) => number,
): Load<Item>[] {
  let best = start;
  let score = scoreOf(start);
  const siblings = [...start.keys()].flatMap((from) =>
    [...start.keys()]
      .filter((to) => to !== from && start[to].arc.from === start[from].arc.from)
      .map((to) => [from, to]),
  );
  for (let shift = 1 / 4; shift >= FINEST_SHIFT; shift /= 2) {
    for (let round = 0, before = -Infinity; round < MAX_ROUNDS && score > before; round++) {
      before = score;
      for (const [from, to] of siblings) {
        const weights = best.map(({ flow }) => flow);
        weights[to] += weights[from] * shift;
        weights[from] *= 1 - shift;
        const trial = withWeights(network, best, weights);
        const trialScore = scoreOf(trial);
        if (trialScore > score) [best, score] = [trial, trialScore];
      }
    }
  }
  return best;
}

function withWeights<Item extends Edge>(network: Network<Item>, loads: Load<Item>[], weights: number[]): Load<Item>[] {
  const arriving = new Array<number>(network.nodes).fill(0);
  const leaving = new Array<number>(network.nodes).fill(0);
  arriving[START] = network.amount;
  loads.forEach(({ arc }, index) => (leaving[arc.from] += weights[index]));
  return loads.map(({ arc }, index) => {
    const flow = (arriving[arc.from] * weights[index]) / leaving[arc.from];
    const value = arc.convert(flow);
    arriving[arc.to] += value;
    return { arc, flow, value };
  });
}
