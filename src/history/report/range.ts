import { formatCount, typedInteger } from "../../base/amounts";
import { AtlasError } from "../../base/errors";
import { check, type Rule } from "../../base/input";
import type { Rpc } from "../../chain/ports";
import { type Block, getBlock } from "../../chain/reads";
import type { BlockSpan } from "../metacalls/types";

const UNIT_SECONDS: Record<string, number> = { s: 1, m: 60, h: 3_600, d: 86_400, w: 604_800 };
const DURATION = /^(\d{1,9}(?:\.\d{1,9})?) ?(s|sec|second|m|min|minute|h|hr|hour|d|day|w|week)s?$/;
const DATE = /^(\d{4}-\d\d-\d\d)(?:[t ](\d\d:\d\d(?::\d\d)?)(?:\.\d{1,3})?)?z?$/;

/** A moment: so many seconds ago, or in seconds since the epoch. */
export type Moment = { ago: number } | { at: number };

/** The blocks that a user asked for. */
export interface RangeRequest {
  since?: Moment;
  fromBlock?: number;
  toBlock?: number;
}

/** `7d`, `90 minutes`, or a date and time in UTC. */
export const moment: Rule<Moment> = {
  expected: "a length of time or a date",
  remedy: "Write it as 30m, 12h, 7d or 2w, or in UTC as 2026-03-01 or 2026-03-01T12:00.",
  read(value) {
    const text = typeof value === "string" ? value.trim().toLowerCase() : "";
    const [, count, unit] = DURATION.exec(text) ?? [];
    // `ms` would otherwise be read as minutes.
    if (count)
      return Number(count) > 0 && !text.endsWith("ms") ? { ago: Number(count) * UNIT_SECONDS[unit[0]] } : undefined;
    const [, day, time = "00:00"] = DATE.exec(text) ?? [];
    const at = Date.parse(`${day}T${time}Z`);
    // Date.parse takes February 30 for a day in March.
    return day && !Number.isNaN(at) && new Date(at).toISOString().startsWith(day) ? { at: at / 1_000 } : undefined;
  },
};

const blockNumber: Rule<number> = {
  expected: "a block number",
  remedy: "Give digits, such as 21000000.",
  read(value) {
    const number = Number(typedInteger.read(value) ?? NaN);
    return Number.isSafeInteger(number) && number >= 0 ? number : undefined;
  },
};

/** `--since`, `--from-block` and `--to-block`, checked. */
export function readRangeRequest(typed: Partial<Record<keyof RangeRequest, string>>): RangeRequest {
  const read = <Value>(rule: Rule<Value>, text: string | undefined, name: string): Value | undefined =>
    text === undefined ? undefined : check(rule, text, name);
  const since = read(moment, typed.since, "--since");
  const fromBlock = read(blockNumber, typed.fromBlock, "--from-block");
  const toBlock = /^\s*latest\s*$/i.test(typed.toBlock ?? "")
    ? undefined
    : read(blockNumber, typed.toBlock, "--to-block");
  if (since && fromBlock !== undefined) {
    throw new AtlasError("INVALID_ARGUMENT", "--since and --from-block both say where to start.", "Give one of them.");
  }
  if (fromBlock !== undefined && toBlock !== undefined && fromBlock > toBlock) {
    throw new AtlasError("INVALID_ARGUMENT", "--from-block comes after --to-block.", "Swap them.");
  }
  return { since, fromBlock, toBlock };
}

/**
 * The blocks that a request means. It is empty, with `from` past `to`, if the chain has had no block since then.
 * @param firstBlock Where to start if the request does not say. Default: a week before its end.
 */
export async function resolveRange(
  rpc: Rpc,
  head: Block,
  request: RangeRequest,
  firstBlock?: number,
): Promise<BlockSpan> {
  for (const [name, block] of Object.entries({ "--from-block": request.fromBlock, "--to-block": request.toBlock })) {
    if (block === undefined || block <= head.number) continue;
    const summary = `${name} is past the chain's latest block, ${formatCount(head.number)}.`;
    throw new AtlasError("INVALID_ARGUMENT", summary, "Give an earlier block, or check --network.");
  }
  const { since, fromBlock, toBlock: to = head.number } = request;
  if (!since) {
    const from = fromBlock ?? firstBlock;
    if (from !== undefined) return { from: Math.min(from, to + 1), to };
    const end = (await getBlock(rpc, to)) ?? head;
    return { from: await firstBlockSince(rpc, end.timestamp - UNIT_SECONDS.w, to), to };
  }
  // A development chain's time may be ahead of the clock.
  const time = "at" in since ? since.at : Math.max(rpc.clock.now() / 1_000, head.timestamp) - since.ago;
  return { from: await firstBlockSince(rpc, time, to), to };
}

async function firstBlockSince(rpc: Rpc, time: number, last: number): Promise<number> {
  let [low, high] = [0, last + 1];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    // A block that the node lacks is too new for a replica, or has been pruned.
    const timestamp = (await getBlock(rpc, middle))?.timestamp ?? (last - middle < 1_000 ? Infinity : -Infinity);
    if (timestamp >= time) high = middle;
    else low = middle + 1;
  }
  return low;
}
