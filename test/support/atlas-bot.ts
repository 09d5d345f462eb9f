import { EventEmitter, once } from "node:events";
import path from "node:path";
import { id, parseEther, ZeroAddress } from "ethers";
import { encodePartialUserOperation } from "../../src/protocol/gateway-wire";
import { blankUserOperation } from "../../src/protocol/blank";
import {
  type AtlasAuction,
  type AtlasBid,
  atlasVenue,
  type AtlasVenueOptions,
  type Ending,
  type EngineOptions,
  fixedPrices,
  type LogRecord,
  SolverEngine,
  type Strategy,
} from "../../src/solver";
import type { AtlasFixture, MockBidOptions, MockSolver } from "../../src/testing";
import { encodeMockPlan } from "../../src/testing/mock-plan";
import { emptyFolder } from "./scratch";

export const BID = parseEther("0.01");
export const GAIN = parseEther("1");

/** A strategy that has a mock solver bid the same on everything. */
export async function always(solver: MockSolver, bidAmount = BID, options: MockBidOptions = {}) {
  const action = { bidAmount, data: await encodeMockPlan(solver.bid(bidAmount, options), false) };
  return () => ({ action, gains: [{ chainId: 31_337, token: ZeroAddress, amount: GAIN }], costs: [] });
}

/** A hinted `partial_user_operation` that no user has signed. */
export function unsignedAuction({ addresses }: AtlasFixture, control: unknown, seed: string, maxFeePerGas = 10n ** 9n) {
  const userOp = { ...blankUserOperation(addresses.atlas), control: String(control), gas: 100_000n, maxFeePerGas };
  return encodePartialUserOperation(userOp, { chainId: 31_337n, userOpHash: id(seed), hints: {} });
}

/** What `startAtlasBot` needs. The rest goes to the venue. */
export interface AtlasBotOptions extends Partial<AtlasVenueOptions> {
  url: string;
  module: { target: unknown };
  solvers: MockSolver[];
  strategy?: Strategy<AtlasAuction, AtlasBid>;
  engine?: EngineOptions;
}

/** A started engine that sends through an `atlasVenue`, with all that it reports. */
export async function startAtlasBot(atlas: AtlasFixture, options: AtlasBotOptions) {
  const { module, solvers, strategy = await always(solvers[0]), engine: settings, ...more } = options;
  const [endings, records, changes] = [[] as Ending[], [] as LogRecord[], new EventEmitter().setMaxListeners(0)];
  const journal = path.join(emptyFolder(), "journal");
  const tokens = [ZeroAddress, String(atlas.weth.target)];
  const engine = new SolverEngine({
    send: true,
    journal,
    prices: fixedPrices(tokens.map((token) => ({ chainId: 31_337, token, decimals: 18, price: "1" }))),
    log: (record) => changes.emit("change", records.push(record)),
    ...settings,
  });
  engine.on("ended", (ending) => changes.emit("change", endings.push(ending)));
  const bidders = solvers.map(({ owner, address }) => ({ signer: owner, contract: address }));
  const defaults = { client: atlas.client, modules: [String(module.target)], auctionMs: 120_000, pollMs: 20 };
  await engine.add(atlasVenue({ ...defaults, bidders, ...more }), strategy).start();

  async function until<Value>(find: () => Value | undefined | false): Promise<Value> {
    for (;;) {
      const found = find();
      if (found) return found;
      await once(changes, "change");
    }
  }
  return {
    ...{ engine, journal, endings, records, until },
    ended: (auctionId: string) => until(() => endings.find((ending) => ending.id === auctionId)),
    logged: (event: string, nth = 0) => until(() => records.filter((record) => record.event === event)[nth]),
  };
}
