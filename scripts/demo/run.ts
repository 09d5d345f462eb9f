import path from "node:path";
import type { AtlasFixture, Gateway, Solver } from "../../src/testing";
import { type AnvilFixture, anvilFixture } from "../../test/support/anvil-fixture";
import { LiquidationSolver__factory } from "../../typechain-types";
import { BotProcess } from "./bot-process";
import { botEnvironment, scaffoldBot } from "./bot-project";
import type { Report } from "./report";
import { setUpMarket } from "./market";

/** Each bot, and the percentage of its profit that it bids. */
const BOTS = { Thrifty: 50, Keen: 80 };
/** The auction closes with the second bid, so this is only a limit. */
const AUCTION_MS = 120_000;

/** Auctions one price update between two bots, whose projects it writes in `folder`. */
export async function runDemo(folder: string, log: (line: string) => void): Promise<Report> {
  log("Starting a chain with Atlas, a lending market and an oev module.");
  const chain = await anvilFixture();
  const gateway = await chain.atlas.gateway({ auctionMs: AUCTION_MS, log: (line) => log(`  gateway: ${line}`) });
  const running: BotProcess[] = [];
  try {
    return await runAuction({ ...chain, gateway, folder, log, running });
  } finally {
    await Promise.all(running.map((bot) => bot.stop("SIGKILL")));
    await gateway.close();
    await chain.stop();
  }
}

interface DemoContext extends AnvilFixture {
  gateway: Gateway;
  folder: string;
  log: (line: string) => void;
  running: BotProcess[];
}

async function runAuction({ atlas, rpcUrl, gateway, folder, log, running }: DemoContext): Promise<Report> {
  const { module, market, borrower, recipients, update, variables } = await setUpMarket(atlas);
  const target = { rpcUrl, gatewayUrl: gateway.url, module: await module.getAddress() };
  const entrants = [];
  for (const [name, percent] of Object.entries(BOTS)) {
    log(`Starting ${name}, a liquidation bot that bids ${percent}% of its profit.`);
    const solver = await (await atlas.deploySolver(new LiquidationSolver__factory())).addBidder();
    const root = path.join(folder, name);
    const own = { BID_PERCENT: `${percent}`, AUCTION_MS: `${AUCTION_MS}`, SEND: "true" };
    const env = { ...botEnvironment(target, solver), ...variables, ...own };
    const bot = new BotProcess(scaffoldBot(root, name, "liquidation"), root, env);
    running.push(bot);
    entrants.push({ name, solver, bot, before: await worthOf(atlas, solver) });
  }
  await Promise.all(running.map((bot) => bot.logged("feed.subscribed")));

  log("The price falls from 2,000 to 1,800, which sinks a debt of 15,000 USD against 10 WETH.");
  const positionBefore = await market.positions(borrower);
  const { auctionId, bids, receipt } = await gateway.auction({ ...update, bids: entrants.length });
  const position = await market.positions(borrower);

  const bots = entrants.map(async ({ name, solver, bot, before }) => {
    const { status = "", realized = "0" } = await bot.logged("intent.ended", auctionId);
    const exit = await bot.stop();
    if (exit !== 0) throw new Error(`${name} ended with ${exit}:\n${bot.output}`);
    const bid = bids.find(({ solverOp }) => solverOp.solver === solver.address)?.solverOp.bidAmount ?? 0n;
    return { name, status, bid, reported: BigInt(realized), earned: (await worthOf(atlas, solver)) - before };
  });
  const shares = Object.entries(recipients).map(async ([name, account]) => ({
    name,
    earned: await module.owed(account),
  }));
  return {
    bots: await Promise.all(bots),
    recipients: await Promise.all(shares),
    seized: positionBefore.collateral - position.collateral,
    debtLeft: position.debt,
    block: receipt.blockNumber,
  };
}

async function worthOf(atlas: AtlasFixture, solver: Solver): Promise<bigint> {
  const { bonded } = await atlas.client.getBond(solver.bidder);
  return bonded + (await atlas.balanceOf(solver)) + (await atlas.balanceOf(solver, atlas.weth));
}
