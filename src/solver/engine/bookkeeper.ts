import { withTimeout } from "../../base/timeout";
import { type BookedResult, solverBooks } from "../../history";
import type { Log } from "../../service/log";
import type { Amount } from "../intent";
import type { Journal } from "../journal/types";
import { assetKey, net } from "../kit/amounts";
import type { EngineOptions } from "../options";
import { valueOf } from "../prices";
import type { BidTerms } from "../venue";
import { LossCap } from "./loss-cap";
import type { Ready } from "./prepare";
import type { VenueDeps } from "./venue-deps";

const ONE = 10n ** 18n;

type Pricing = Pick<VenueDeps, "prices" | "limits">;

/** Writes each trade in the books, and counts its loss towards the cap. Either may be off. */
export class Bookkeeper {
  readonly #books?: ReturnType<typeof solverBooks>;
  readonly #cap?: LossCap;

  constructor(
    { books, maxDailyLoss }: EngineOptions<unknown>,
    journal: Journal,
    private readonly log: Log,
  ) {
    if (books !== undefined) this.#books = solverBooks(books);
    if (maxDailyLoss !== undefined) this.#cap = new LossCap(maxDailyLoss, journal);
  }

  /** Why nothing new may be sent, as a word and as a sentence. What has been sent is still followed. */
  get pause(): { cause: string; problem: string } | undefined {
    const [failure, capped] = [this.#books?.failure, this.#cap?.problem];
    if (failure) return { cause: "books", problem: failure.summary };
    return capped === undefined ? undefined : { cause: "loss-cap", problem: capped };
  }

  /** The journal has to be open. */
  async open(): Promise<void> {
    await this.#books?.open();
    this.#cap?.restore();
    this.#warnIfCapped();
  }

  async close(): Promise<void> {
    await this.#books?.close();
  }

  /** Resolves once what is expected of an intent would survive a crash. */
  async noteQuote(deps: VenueDeps, id: string, ready: Ready): Promise<void> {
    if (!this.#books) return;
    const { venue, send } = deps;
    const { gains, costs, quoted, reserves } = ready;
    const bid = venue.bidOf?.(ready.prepared, ready.funding);
    await this.#books.write({
      ...{ type: "quote", time: Date.now(), venue: venue.name, id, dryRun: send ? undefined : true },
      accounts: [...new Set(reserves.map(({ account }) => account))],
      ...{ gains: plain(gains), costs: plain(costs), quoted },
      bid: bid && { ...bid, surplus: await surplusOf(deps, bid, ready) },
    });
  }

  /** Notes how an intent ended. It never rejects, since the outcome stands either way. */
  async noteResult(deps: VenueDeps, result: Omit<BookedResult, "type" | "time" | "venue">): Promise<void> {
    const { venue, secrets } = deps;
    const { amounts, cause } = result;
    try {
      const counted = this.#countLoss(deps, result);
      const entry = { ...result, amounts: amounts && plain(amounts), cause: cause && secrets.text(cause) };
      await Promise.all([
        counted,
        this.#books?.write({ ...entry, type: "result", time: Date.now(), venue: venue.name }),
      ]);
    } catch (error) {
      this.log("error", "books.error", { id: result.id, error }, venue.name);
    }
  }

  async #countLoss(
    deps: Pricing,
    { amounts = [], realized }: Pick<BookedResult, "amounts" | "realized">,
  ): Promise<void> {
    if (!this.#cap) return;
    // While a price is missing, the assets that have one still count.
    const parts =
      realized === undefined ? await Promise.all(amounts.map((each) => tryValue(deps, [each]))) : [realized];
    const loss = -parts.reduce<bigint>((sum, part) => sum + (part ?? 0n), 0n);
    if (loss <= 0n) return;
    const written = this.#cap.add(loss);
    this.#warnIfCapped();
    await written;
  }

  #warnIfCapped(): void {
    const problem = this.#cap?.problem;
    if (problem) this.log("error", "loss-cap", { problem });
  }
}

/** The value of some amounts, or undefined if a price is missing, late or throws. */
export async function tryValue({ prices, limits }: Pricing, amounts?: Amount[]): Promise<bigint | undefined> {
  const value = amounts && (await withTimeout(valueOf(prices, amounts), { ms: limits.stepMs }).catch(() => undefined));
  return typeof value === "bigint" ? value : undefined;
}

/** What a plan leaves before its bid, in the bid's token. */
async function surplusOf(deps: Pricing, bid: BidTerms, { gains, costs, quoted }: Ready): Promise<bigint | undefined> {
  if (bid.inverted) return undefined;
  const left = net(gains, costs);
  if (left.every((each) => assetKey(each) === assetKey(bid))) return (left[0]?.amount ?? 0n) + bid.amount;
  const price = await tryValue(deps, [{ chainId: bid.chainId, token: bid.token, amount: ONE }]);
  return price && quoted !== undefined ? (quoted * ONE) / price + bid.amount : undefined;
}

// A strategy's amounts may have fields of its own.
function plain(amounts: Amount[]): Amount[] {
  return amounts.map(({ chainId, token, amount }) => ({ chainId, token, amount }));
}
