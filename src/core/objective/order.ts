import { AtlasError } from "../../base/errors";
import { assertCall, toList } from "./shapes";

const LONGEST_SHOWN = 12;

/**
 * The indexes of all the calls, each after those that it depends on. Calls that are already in such an order stay in it.
 * Throws `DEPENDENCY_CYCLE`, with the calls of the cycle, if there is no such order.
 */
export function orderCalls(objective: { calls: readonly { dependsOn?: readonly number[] }[] }): number[] {
  const needs = toList(objective?.calls, "calls").map((call, index, all) => {
    const name = `calls[${index}].dependsOn`;
    const needed = toList(call?.dependsOn, name);
    for (const other of needed) assertCall(other, all.length, name);
    return needed.values();
  });

  // Depth first, without recursion: the objective may come from a stranger. A set keeps the order of insertion.
  const ordered = new Set<number>();
  const entered = new Set<number>();
  for (const first of needs.keys()) {
    for (const path = [first]; path.length > 0;) {
      const call = path[path.length - 1];
      entered.add(call);
      const next = needs[call].next();
      if (next.done) ordered.add(path.pop()!);
      else if (!entered.has(next.value)) path.push(next.value);
      else if (!ordered.has(next.value)) throw cycle(path.slice(path.indexOf(next.value)));
    }
  }
  return [...ordered];
}

function cycle(calls: number[]): AtlasError {
  const more = calls.length > LONGEST_SHOWN ? [`${calls.length - LONGEST_SHOWN} more`] : [];
  const chain = [...calls.slice(0, LONGEST_SHOWN), ...more, calls[0]].join(" → ");
  return new AtlasError(
    "DEPENDENCY_CYCLE",
    `No plan can run these calls, as each depends on the next: ${chain}.`,
    "Take one of these out of dependsOn.",
  );
}
