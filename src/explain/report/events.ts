import { sameAddress } from "../../protocol/operations";
import type { ModuleEvent } from "../types";
import type { MetacallContext } from "./metacall-context";

const MAX_EVENTS = 20;

/** The events of the module, and those of its hooks, which the environment emits since they run there. */
export async function moduleEvents(metacall: MetacallContext, environment?: string): Promise<ModuleEvent[]> {
  const { logs, namer, notes } = metacall;
  const module = metacall.sent.bundle.userOp.control;
  const own = logs.filter(({ address }) => [module, environment ?? module].some((one) => sameAddress(one, address)));
  if (own.length > MAX_EVENTS) notes.push(`${own.length - MAX_EVENTS} further events are left out.`);
  const events: ModuleEvent[] = [];
  for (const log of own.slice(0, MAX_EVENTS)) events.push(await namer.event(log, module));
  return events;
}
