import { logRange, tryCompleteLogs } from "../../chain/logs";
import { waitForBlock } from "../../chain/reads";
import type { CoreContext } from "../../core/context";
import { SUMMARY_TOPIC } from "../../protocol/events";
import { readMetacalls } from "./read-metacalls";
import type { Segment, Segments } from "./segments";
import type { BlockSpan, IndexedMetacall } from "./types";

const MAX_QUERY_BLOCKS = 10_000;
const TRANSACTIONS_AT_ONCE = 20;
/** A segment with this many is not added to. */
export const SEGMENT_METACALLS = 2_000;
/** A report that is killed loses no more work than this. */
const SAVE_MS = 5_000;
/** After a reorg, a segment is cut back to the first of the blocks at these depths that the chain still has. */
const ANCHOR_DEPTHS = [0, 8, 64, 512, 4_096];

/** What `scan` needs besides the span. */
export interface ScanOptions {
  context: CoreContext;
  segments: Segments;
  /** The time of the chain's latest block. */
  headTime: number;
  /** Told of each advance: so many more blocks and metacalls have been read. */
  onRead(blocks: number, metacalls: number): void;
}

/** Reads a span of blocks into the index. False if a reorg got in the way, with what came before it stored. */
export async function scan(span: BlockSpan, options: ScanOptions): Promise<boolean> {
  const { context, segments } = options;
  const { rpc } = context;
  // While the last block keeps its hash, every answer was about the same chain.
  const last = await waitForBlock(rpc, span.to);

  let stored: Segment | undefined = segments.list().find(({ to }) => to === span.from - 1);
  let metacalls = stored && segments.read(stored)?.metacalls;
  if (!metacalls || metacalls.length >= SEGMENT_METACALLS) [stored, metacalls] = [undefined, []];
  let first = stored?.from ?? span.from;
  let next = span.from;
  let savedAt = rpc.clock.now();

  const save = async (): Promise<boolean> => {
    if (next === first || stored?.to === next - 1) return true;
    const numbers = ANCHOR_DEPTHS.map((depth) => next - 1 - depth).filter((number) => number >= first);
    const headers = await Promise.all(numbers.map((number) => waitForBlock(rpc, number)));
    if ((await waitForBlock(rpc, span.to)).hash !== last.hash) return false;
    const anchors = headers.map(({ number, hash }) => ({ number, hash }));
    stored = segments.write(first, { anchors, metacalls: metacalls! }, stored);
    if (metacalls!.length >= SEGMENT_METACALLS) [stored, metacalls, first] = [undefined, [], next];
    savedAt = rpc.clock.now();
    return true;
  };

  try {
    for await (const part of readParts(span, options)) {
      if (!part) return false;
      metacalls.push(...part.metacalls);
      options.onRead(part.to + 1 - next, part.metacalls.length);
      next = part.to + 1;
      const isDue = metacalls.length >= SEGMENT_METACALLS || rpc.clock.now() - savedAt >= SAVE_MS;
      if (isDue && !(await save())) return false;
    }
  } catch (error) {
    // The node's first error is the one to show.
    await save().catch(() => undefined);
    throw error;
  }
  return save();
}

/** The span in parts, each with all the metacalls up to its last block. Undefined stands for a reorg. */
async function* readParts(
  span: BlockSpan,
  { context, headTime }: ScanOptions,
): AsyncGenerator<{ to: number; metacalls: IndexedMetacall[] } | undefined> {
  const { rpc, addresses } = context;
  const filter = { address: addresses.atlas, topics: [SUMMARY_TOPIC] as [string] };
  for (let from = span.from; from <= span.to;) {
    const to = Math.min(span.to, from + logRange(rpc, MAX_QUERY_BLOCKS) - 1);
    const logs = await tryCompleteLogs(rpc, filter, { from, to }, headTime);
    if (!logs) continue;
    const oneEach = [...new Map(logs.map((log) => [log.transactionHash, log])).values()];
    const read: IndexedMetacall[] = [];
    for (let at = 0; at < oneEach.length; at += TRANSACTIONS_AT_ONCE) {
      const some = oneEach.slice(at, at + TRANSACTIONS_AT_ONCE);
      const found = await Promise.all(some.map((log) => readMetacalls(context, log)));
      if (!found.every((each) => each !== undefined)) {
        yield undefined;
        return;
      }
      read.push(...found.flat());
      const unread = Number(oneEach.at(at + TRANSACTIONS_AT_ONCE)?.blockNumber ?? from);
      const whole = read.filter(({ block }) => block < unread).length;
      if (whole > 0) yield { to: unread - 1, metacalls: read.splice(0, whole) };
    }
    yield { to, metacalls: read };
    from = to + 1;
  }
}
