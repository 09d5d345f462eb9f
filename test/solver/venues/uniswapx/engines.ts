import path from "node:path";
import { ZeroAddress } from "ethers";
import {
  type Ending,
  type EngineOptions,
  type FeedSink,
  fixedPrices,
  type LogRecord,
  type SignedOrder,
  SolverEngine,
  uniswapXVenue,
  type UniswapXVenueOptions,
} from "../../../../src/solver";
import type { UniswapXStrategyOptions } from "../../../../src/solver/venues/uniswapx/strategy";
import { emptyFolder } from "../../../support/scratch";
import { until } from "../../../support/submitting";
import type { UniswapX } from "../../../support/uniswapx";

const chainId = 31_337;

interface Setup {
  engine?: EngineOptions;
  venue?: Partial<UniswapXVenueOptions>;
  strategy?: Partial<UniswapXStrategyOptions>;
}

/** Gives a function that starts an engine with the venue, and stops each after its test. Call it inside `describe`. */
export function useUniswapXEngines(market: () => UniswapX) {
  const engines: SolverEngine[] = [];
  afterEach(() => Promise.all(engines.splice(0).map((engine) => engine.stop())));

  return async function start(setup: Setup = {}) {
    const x = market();
    const assets = [ZeroAddress, x.sold, x.bought, x.weth];
    const [endings, logs]: [Ending[], LogRecord[]] = [[], []];
    let sink: FeedSink;
    const engine = new SolverEngine({
      ...{ chains: { [chainId]: x.provider }, send: true, journal: path.join(emptyFolder(), "journal") },
      prices: fixedPrices(assets.map((token) => ({ chainId, token, decimals: 18, price: "1" }))),
      constraints: { minOutput: true, minProfit: 0n },
      limits: { stepMs: 600_000, retries: 1_000_000 },
      log: (record) => logs.push(record),
      ...setup.engine,
    });
    const feed = { watch: (given: FeedSink) => void (sink = given) };
    const { submitter, reactors, router } = x;
    const venue = uniswapXVenue({ submitter, reactors, feed, filler: `${x.filler.target}`, ...setup.venue });
    engine.add(venue, venue.strategy({ router, via: "inventory", ...setup.strategy }));
    engine.on("ended", (ending) => void endings.push(ending));
    engines.push(engine);
    await engine.start();
    const endOf = (hash: string) => until(() => endings.find(({ id }) => id === hash));
    const offer = (order: SignedOrder) => sink.offer(order);
    return {
      engine,
      endings,
      logs,
      offer,
      endOf,
      run: (order: SignedOrder & { hash: string }) => (offer(order), endOf(order.hash)),
    };
  };
}
