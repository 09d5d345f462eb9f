import type { Located } from "../program";
import type { Machine } from "./machine";
import type { State } from "./state";
import type { Value } from "./value";

const MAX_ROUNDS = 6;
const MAX_UNROLLED = 32;

/** A loop of Solidity or of Yul. */
export interface Loop {
  node: Located;
  condition: () => Value;
  body: () => void;
  step?: () => void;
  /** The body comes before the first test. */
  bodyFirst?: boolean;
}

/** Goes round a loop until another round would change nothing. */
export function runLoop(m: Machine, { node, condition, body, step, bodyFirst }: Loop): void {
  const { frame } = m;
  const outer = frame.loop;
  const loop = { breaks: [] as State[], continues: [] as State[] };
  const pass = (): void => {
    frame.loop = loop;
    body();
    frame.loop = outer;
    m.rejoin(loop.continues);
    step?.();
  };
  const round = (): Value => {
    const test = condition();
    m.branch(test, node, pass, () => m.leave(loop.breaks));
    return test;
  };

  if (bodyFirst) pass();
  // An outermost loop with constant bounds is run exactly, which keeps a config that it fills known.
  const unrolled = outer ? 0 : MAX_UNROLLED;
  for (let count = 0; count < unrolled && m.state.live && round().constant !== undefined; count++);
  for (let count = 0; count < MAX_ROUNDS && m.state.live; count++) {
    const before = m.state.copy();
    round();
    m.rejoin([before]);
    if (m.state.knowledge() === before.knowledge()) break;
  }
  if (m.state.live) m.assume(condition(), false, node);
  m.rejoin(loop.breaks);
}
