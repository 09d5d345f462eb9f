import { z } from "zod";
import { memo } from "../../../base/memo";
import { address, distinct, milliseconds, readOptions, withMethods } from "../../../base/options";
import type { Intent, Skip, Strategy } from "../../intent";
import type { Fill } from "../../kit/fill";
import { type Submitter, submitterShape } from "../../kit/submitter";
import type { Venue } from "../../venue";
import { unlistedReactor } from "./decode";
import { assertFiller, type RouteLimits, routeLimitsOf } from "./filler";
import { fillerOrThrow, Fills } from "./fills";
import { runFeed } from "./intake";
import { Reactors } from "./reactor";
import { dutchStrategy, type FillVia, type UniswapXStrategyOptions } from "./strategy";
import type { DutchOrder, DutchTerms, OrderFeed, UniswapXAction } from "./types";

/** Where UniswapX orders come from, and who fills them. */
export interface UniswapXVenueOptions {
  /** Sends the fills. Its account holds the inventory, and its chain is the venue's. */
  submitter: Submitter;
  /** The only reactors that are called or approved. */
  reactors: { address: string; type: DutchOrder["type"] }[];
  feed: OrderFeed;
  /** A `UniswapXFiller` or `UniswapXRouteFiller` that the submitter's account owns, for routed fills. */
  filler?: string;
  /** How often an order that does not pay yet is priced afresh. A feed's repeats in between are ignored. Default: 10,000. */
  recheckMs?: number;
  /** Default: `uniswapx`. */
  name?: string;
}

/** The UniswapX Dutch auctions of one chain. */
export interface UniswapXVenue extends Venue<DutchOrder, UniswapXAction, Fill> {
  /** Checks an order against the latest block, and tells what filling it that way would bring and cost. */
  terms(intent: Intent<DutchOrder>, via: FillVia): Promise<DutchTerms | Skip>;
  /** A strategy that waits until a fill pays at the router's prices. */
  strategy(options: UniswapXStrategyOptions): Strategy<DutchOrder, UniswapXAction>;
}

const OPTIONS = z.strictObject({
  submitter: submitterShape,
  reactors: z
    .array(z.strictObject({ address, type: z.enum(["exclusive-dutch", "v2-dutch"]) }))
    .min(1)
    .refine((list) => distinct(list.map((each) => each.address)), "A reactor is listed twice"),
  feed: withMethods<OrderFeed>("a feed", "watch"),
  filler: address.optional(),
  recheckMs: milliseconds.default(10_000),
  name: z.string().default("uniswapx"),
});

/** A venue for exclusive and V2 Dutch orders. */
export function uniswapXVenue(options: UniswapXVenueOptions): UniswapXVenue {
  const { submitter, reactors: list, feed, filler, recheckMs, name } = readOptions(OPTIONS, options, "uniswapXVenue");
  const listed = new Map(list.map((reactor) => [reactor.address, reactor.type]));
  const reactors = new Reactors(submitter);
  const fills = new Fills(reactors, filler);
  const fillerOf = (via: FillVia): string => (via === "route" ? fillerOrThrow(filler) : submitter.address);
  const limits = memo<RouteLimits>(1);
  let running: AbortController | undefined;

  // An intent can also be handed to the engine directly, so the feed's filter is not enough.
  const unlisted = ({ payload: { reactor } }: Intent<DutchOrder>): Skip | undefined =>
    listed.has(reactor) ? undefined : unlistedReactor(reactor);

  async function terms(intent: Intent<DutchOrder>, via: FillVia): Promise<DutchTerms | Skip> {
    const now = await reactors.timestamp();
    const obstacle = unlisted(intent) ?? (await reactors.obstacle(intent.payload, now));
    return obstacle ?? reactors.terms(intent.payload, fillerOf(via), now);
  }

  return {
    name,
    terms,
    strategy: (given) =>
      dutchStrategy(
        {
          terms,
          fillerOf,
          recheckMs,
          routeLimits: () => limits("", () => routeLimitsOf(reactors, fillerOrThrow(filler))),
          defaultVia: filler ? "route" : "inventory",
          gasPrice: () => submitter.gasPrice(),
        },
        given,
      ),
    async start(context) {
      running?.abort();
      const { signal } = (running = new AbortController());
      await Promise.all([...listed.keys()].map((reactor) => reactors.permit2Of(reactor)));
      if (filler) await assertFiller(reactors, filler, [...listed.keys()]);
      void runFeed({ feed, chainId: submitter.chainId, reactors: listed, recheckMs }, context, signal);
    },
    stop: () => running?.abort(),
    simulate: async (intent, plan) => unlisted(intent) ?? fills.simulate(intent, plan.action),
    settle: (intent, fill, settlement) => fills.settle(intent.payload, fill, settlement),
    recover: (state, settlement) => fills.recover(state, settlement),
  };
}
