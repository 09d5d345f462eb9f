import { formatCount } from "../../base/amounts";
import { AtlasError } from "../../base/errors";
import { getBlock } from "../../chain/reads";
import type { CoreContext } from "../../core/context";
import { scan } from "./scan";
import { type Anchor, type Segment, Segments } from "./segments";
import type { BlockSpan, IndexedMetacall } from "./types";

const MAX_TRIES = 5;
const PROGRESS_MS = 2_000;
const CHECKS_AT_ONCE = 20;

/** Takes the metacalls of a span, oldest first. */
export interface MetacallSink {
  add(metacall: IndexedMetacall): void;
}

/** Every metacall of one Atlas, read from the chain once and kept in a folder. */
export class MetacallIndex {
  readonly #segments: Segments;

  constructor(
    private readonly context: CoreContext,
    folder: string,
    private readonly report: (line: string) => void,
  ) {
    this.#segments = new Segments(folder);
  }

  /**
   * Reads what the index lacks of a span, and gives all of the span to a sink.
   * @param headTime The time of the chain's latest block.
   * @param newSink Called again if the index changes while it is being read.
   */
  async feed<Sink extends MetacallSink>(span: BlockSpan, headTime: number, newSink: () => Sink): Promise<Sink> {
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      await this.#followReorgs(span);
      if (!(await this.#fill(span, headTime))) continue;
      const sink = newSink();
      if (this.#read(span, sink)) return sink;
    }
    throw new AtlasError(
      "NODE_LAGGING",
      "The chain's latest blocks kept changing while the report was reading them.",
      "Run it again, or end it some blocks earlier with --to-block.",
    );
  }

  #within({ from, to }: BlockSpan): Segment[] {
    return this.#segments.list().filter((segment) => segment.to >= from && segment.from <= to);
  }

  async #followReorgs(span: BlockSpan): Promise<void> {
    // The segment just before the span may be added to.
    const unchecked = this.#within({ from: span.from - 1, to: span.to });
    while (unchecked.length > 0) {
      await Promise.all(unchecked.splice(0, CHECKS_AT_ONCE).map((segment) => this.#cutBack(segment)));
    }
  }

  async #cutBack(segment: Segment): Promise<void> {
    const isOnChain = async ({ number, hash }: Anchor): Promise<boolean> =>
      (await getBlock(this.context.rpc, number))?.hash.startsWith(hash) ?? false;
    if (await isOnChain({ number: segment.to, hash: `0x${segment.hashStart}` })) return;
    const { anchors = [], metacalls = [] } = this.#segments.read(segment) ?? {};
    const onChain = await Promise.all(anchors.map(isOnChain));
    const kept = anchors.filter((_, index) => onChain[index]);
    const lostFrom = kept.length > 0 ? kept[0].number + 1 : segment.from;
    this.report(`The chain has changed since the last report. Reading again from block ${formatCount(lostFrom)}.`);
    if (kept.length === 0) return this.#segments.remove(segment);
    const content = { anchors: kept, metacalls: metacalls.filter(({ block }) => block < lostFrom) };
    this.#segments.write(segment.from, content, segment);
  }

  async #fill(span: BlockSpan, headTime: number): Promise<boolean> {
    const gaps: BlockSpan[] = [];
    let next = span.from;
    for (const { from, to } of [...this.#within(span), { from: span.to + 1, to: span.to }]) {
      if (from > next) gaps.push({ from: next, to: from - 1 });
      next = Math.max(next, to + 1);
    }
    const total = gaps.reduce((sum, { from, to }) => sum + to - from + 1, 0);
    if (total > 0) this.report(`Blocks to read: ${formatCount(total)}.`);

    const { clock } = this.context.rpc;
    const done = { blocks: 0, metacalls: 0, shownAt: clock.now() };
    const onRead = (blocks: number, metacalls: number): void => {
      done.blocks += blocks;
      done.metacalls += metacalls;
      if (clock.now() - done.shownAt < PROGRESS_MS) return;
      done.shownAt = clock.now();
      const percent = Math.floor((100 * done.blocks) / total);
      this.report(`${percent}% of the blocks read, with ${formatCount(done.metacalls)} metacalls.`);
    };
    for (const gap of gaps) {
      if (!(await scan(gap, { context: this.context, segments: this.#segments, headTime, onRead }))) return false;
    }
    return true;
  }

  /** False if a part of the span is missing: it was damaged, or another report has replaced it. */
  #read(span: BlockSpan, sink: MetacallSink): boolean {
    let next = span.from;
    let isWhole = true;
    for (const segment of this.#within(span)) {
      if (segment.to < next) continue;
      // It reads on past a damaged segment, so that one pass removes them all.
      const content = this.#segments.read(segment);
      isWhole &&= content !== undefined && segment.from <= next;
      for (const metacall of content?.metacalls ?? []) {
        if (metacall.block >= next && metacall.block <= span.to) sink.add(metacall);
      }
      next = segment.to + 1;
    }
    return isWhole && next > span.to;
  }
}
