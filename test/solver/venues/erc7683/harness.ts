import path from "node:path";
import {
  type EngineOptions,
  type Erc7683VenueOptions,
  type SolverEngine,
  walletSubmitter,
} from "../../../../src/solver";
import { type CrossChain, ORIGIN, startCrossChain } from "../../../support/cross-chain";
import { emptyFolder } from "../../../support/scratch";
import { QUICK, until } from "../../../support/submitting";
import { type atFaceValue, startBot } from "./bot";

interface Changes {
  origin?: Partial<Erc7683VenueOptions["origins"][number]>;
  destination?: Partial<Erc7683VenueOptions["destinations"][number]>;
  recheckMs?: number;
  engine?: EngineOptions;
  strategy?: typeof atFaceValue;
}

/** Gives a suite two chains, and each of its tests a journal. */
export function useCrossChain() {
  const engines: SolverEngine[] = [];
  const world = {} as CrossChain & { journal: string };
  before(async () => Object.assign(world, await startCrossChain()));
  after(() => world.stop());
  beforeEach(() => (world.journal = path.join(emptyFolder(), "journal")));
  afterEach(() => Promise.all(engines.splice(0).map((engine) => engine.stop())));

  async function start({ origin, destination, recheckMs, engine, strategy }: Changes = {}) {
    const { opener, narrow, strict, quiet, careless, journal, prices } = world;
    const submitter = await walletSubmitter(world.filler, QUICK);
    const { provider } = world.origin;
    const venue = {
      origins: [{ chainId: ORIGIN, provider, settlers: [opener.address, narrow.address], confirmations: 1, ...origin }],
      destinations: [{ submitter, settlers: [strict, quiet, careless].map(({ address }) => address), ...destination }],
      recheckMs,
    };
    const bot = await startBot(venue, { journal, prices, ...engine }, strategy);
    engines.push(bot.engine);
    const of = ({ orderId }: { orderId: string }) => bot.endings.filter(({ id }) => id.endsWith(orderId));
    const ended = (order: { orderId: string }, status?: string) =>
      until(() => of(order).find((ending) => !status || ending.status === status));
    return { ...bot, of, ended };
  }

  return { world, start };
}
