import { reasonOfError } from "../../auctioneer";
import type { Reason } from "../../explain";
import { type AuctioneerEntry, auctioneerBooks, type BookedAuction, type BookedRefusal } from "../../history";
import type { RecordFile } from "../../service/record-file";
import type { LiveParts } from "./parts";

/** Past this many refusals in a window they are summed, so that a flood fills neither the disk nor the log. */
const REFUSALS_PER_WINDOW = 100;
const WINDOW_MS = 60_000;

/** Puts each auction's end and each refusal in the books, the metrics and the log. */
export class Bookkeeper {
  /** Why the books can take nothing more. */
  failure?: string;
  readonly #file?: RecordFile<AuctioneerEntry>;
  readonly #summed = new Map<string, BookedRefusal>();
  #refusals = 0;
  #timer?: NodeJS.Timeout;

  constructor(
    file: string | false,
    private readonly parts: Pick<LiveParts, "chainId" | "log" | "metrics" | "monitor" | "rpc">,
  ) {
    this.#file = file === false ? undefined : auctioneerBooks(file);
  }

  async open(): Promise<void> {
    await this.#file?.open();
  }

  /** Records an auction that has ended. `reason` is why it sent nothing. */
  async auction(entry: BookedAuction, reason?: Reason): Promise<void> {
    const { log, metrics } = this.parts;
    const { auctionId, userOpHash, module, status, code, transaction, bids } = entry;
    const isLoss = transaction !== undefined && code !== undefined;
    metrics.auction(entry);
    const ending = { status, code, cause: reason?.cause, transaction, bids };
    log(isLoss ? "warn" : "info", "auction.ended", { auctionId, userOpHash, module, ...ending });
    await this.#write(entry);
  }

  /** Records an operation that was refused. */
  refusal({ code, cause }: Reason, module?: string): void {
    const { chainId, log, metrics, monitor, rpc } = this.parts;
    const entry: BookedRefusal = {
      type: "refusal",
      time: rpc.clock.now(),
      chainId,
      block: monitor.block,
      module,
      code,
      count: 1,
    };
    metrics.refusal(code);
    this.#timer ??= setTimeout(() => this.#endWindow(), WINDOW_MS).unref();
    if (++this.#refusals <= REFUSALS_PER_WINDOW) {
      log("info", "operation.refused", { module, code, cause });
      return void this.#write(entry);
    }
    const key = `${module} ${code}`;
    this.#summed.set(key, { ...entry, count: 1 + (this.#summed.get(key)?.count ?? 0) });
  }

  async close(): Promise<void> {
    this.#endWindow();
    await this.#file?.close();
  }

  #endWindow(): void {
    for (const entry of this.#summed.values()) {
      this.parts.log("info", "operation.refused", { module: entry.module, code: entry.code, count: entry.count });
      void this.#write(entry);
    }
    clearTimeout(this.#timer);
    this.#summed.clear();
    [this.#refusals, this.#timer] = [0, undefined];
  }

  // Nothing that is sent depends on the books, so their failure stops no auction.
  async #write(entry: AuctioneerEntry): Promise<void> {
    await this.#file?.write(entry).catch((error: unknown) => {
      if (this.failure === undefined) this.parts.log("error", "books.failed", { error });
      this.failure = reasonOfError(error).cause;
    });
  }
}
