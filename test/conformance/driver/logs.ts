import { dataSlice } from "ethers";
import { EVENTS } from "./abis";
import { HOOKS } from "./case";
import type { Log } from "./chain";
import type { Roles } from "./roles";

const ADDRESS = 20;
/** The size in bytes of each field that ends a hook's calldata, in order. */
const TRAILER = {
  bundler: ADDRESS,
  solved: 1,
  index: 1,
  count: 1,
  phase: 1,
  outcome: 3,
  bidFind: 1,
  simulation: 1,
  depth: 1,
  user: ADDRESS,
  control: ADDRESS,
  config: 4,
};

function describeTrailer(roles: Roles, trailer: string): string {
  const fields = [];
  let start = 0;
  for (const [name, size] of Object.entries(TRAILER)) {
    const bytes = dataSlice(trailer, start, start + size);
    fields.push(`${name}=${size === ADDRESS ? roles.plain(bytes) : BigInt(bytes)}`);
    start += size;
  }
  return fields.join(" ");
}

/** Writes a log as the cases record it. */
export function describeLog(roles: Roles, log: Log): string {
  const event = EVENTS.parseLog(log);
  if (event === null) return `unknown event ${log.topics[0]}`;
  // The last two arguments follow from gas use, and are compared as gas figures.
  if (event.name === "MetacallResult") return roles.describe(event.name, [...event.args].slice(0, 3));
  if (event.name !== "HookRan") return roles.describe(event.name, event.args);

  const { hook, trailer, decoded, data } = event.args;
  const line = `${HOOKS[Number(hook)]} in ${roles.plain(log.address)}: ${describeTrailer(roles, trailer)} data=${data}`;
  return decoded === trailer ? line : `${line}, but the getters read ${decoded}`;
}

/** The surcharge in wei that a metacall's logs report, or 0 if they hold no result. */
export function reportedSurcharge(logs: Log[]): bigint {
  const { topicHash } = EVENTS.getEvent("MetacallResult")!;
  const log = logs.find(({ topics }) => topics[0] === topicHash);
  return log ? EVENTS.parseLog(log)!.args.netGasSurcharge : 0n;
}
