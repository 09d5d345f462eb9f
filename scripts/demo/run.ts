import path from "node:path";
import { formatEther, WeiPerEther } from "ethers";
import type { AtlasFixture, Solver } from "../../src/testing";
import { report } from "../../tasks/report";
import { type AnvilFixture, anvilFixture } from "../../test/support/anvil-fixture";
import { httpNetwork, runWith, testHost } from "../../test/support/tasks";
import { AaveSolver__factory } from "../../typechain-types";
import { BotProcess } from "./bot-process";
import { botEnvironment, scaffoldBot } from "./bot-project";
import { price, setUpMarket } from "./market";

/** Each bot, and the percentage of its profit that it bids. */
const BOTS = { Thrifty: 50, Keen: 80 };
/** The WETH and the dollars of each position. The first two go under at 1,850, the next two at 1,800, and the last never. */
const POSITIONS = [
  [100, 158_000],
  [10, 15_500],
  [40, 60_400],
  [1, 1_510],
  [50, 50_000],
];
const UPDATES = [1_850, 1_800];
/** An auction closes with the second bid, so this is only a limit. */
const AUCTION_MS = 120_000;

/** What came of the demo. `earned` is read from the chain, and `reported` from the bot's own log, in wei. */
export interface DemoResult {
  bots: { name: string; wins: number; earned: bigint; reported: bigint }[];
  stillUnder: number;
}

interface DemoContext extends AnvilFixture {
  svr: Awaited<ReturnType<AtlasFixture["svr"]>>;
  folder: string;
  log: (line: string) => void;
  running: BotProcess[];
}

/** Auctions price updates between two bots, whose projects it writes in `folder`, and logs `atlas:report` at the end. */
export async function runDemo(folder: string, log: (line: string) => void): Promise<DemoResult> {
  log("Starting a chain like Base, with Atlas and an SVR feed.");
  const chain = await anvilFixture({ like: "base" });
  const running: BotProcess[] = [];
  try {
    const svr = await chain.atlas.svr({ price: price(2_000), auctionMs: AUCTION_MS });
    return await compete({ ...chain, svr, folder, log, running }).finally(() => svr.close());
  } finally {
    await Promise.all(running.map((bot) => bot.stop("SIGKILL")));
    await chain.stop();
  }
}

async function compete({ atlas, rpcUrl, svr, folder, log, running }: DemoContext): Promise<DemoResult> {
  log(`Deploying Aave 3.6 and Uniswap V3, with ${POSITIONS.length} borrowers. The first run compiles Aave.`);
  const { aave, open, variables } = await setUpMarket(atlas, svr.feed);
  const borrowers: string[] = [];
  for (const [ether, debt] of POSITIONS) borrowers.push(await open(ether, debt));

  const target = { rpcUrl, gatewayUrl: svr.url, module: svr.control };
  const entrants = [];
  for (const [name, percent] of Object.entries(BOTS)) {
    const solver = await (await atlas.deploySolver(new AaveSolver__factory())).addBidder();
    log(`Starting ${name}, from --preset aave --bot. It bids ${percent}% of its profit, with ${solver.address}.`);
    const root = path.join(folder, name);
    const own = { BID_PERCENT: `${percent}`, AUCTION_MS: `${AUCTION_MS}`, SEND: "true", METRICS_PORT: "off" };
    const env = { ...botEnvironment(target, solver), ...variables, ...own };
    running.push(new BotProcess(scaffoldBot(root, name, "aave"), root, env));
    const books = path.join(root, "bots", `${name}.books.jsonl`);
    entrants.push({ name, solver, bot: running.at(-1)!, books, before: await worthOf(atlas, solver) });
  }
  await Promise.all(running.map((bot) => bot.logged("feed.subscribed")));

  for (const dollars of UPDATES) {
    log(`\nEther falls to ${dollars.toLocaleString("en-US")} dollars, and two oracle nodes auction that report.`);
    const { auctions } = await svr.update(price(dollars), { twins: true, bids: entrants.length });
    for (const [index, { auctionId, bids, result }] of auctions.entries()) {
      log(`  Twin ${index + 1} ${result ? `lands in block ${result.receipt.blockNumber}` : "does not land"}.`);
      for (const { name, solver, bot } of entrants) {
        const { status, cause } = await bot.logged("intent.ended", auctionId);
        const bid = bids.find(({ solverOp }) => solverOp.solver === solver.address)?.solverOp.bidAmount ?? 0n;
        log(
          `    ${name.padEnd(8)} bid ${Number(formatEther(bid)).toFixed(6)} ETH: ${status}${cause ? ` (${cause})` : ""}`,
        );
      }
    }
  }

  const bots = [];
  for (const { name, solver, bot, before } of entrants) {
    const exit = await bot.stop();
    if (exit !== 0) throw new Error(`${name} ended with ${exit}:\n${bot.output}`);
    const endings = bot.records.filter(({ event }) => event === "intent.ended");
    const reported = endings.reduce((sum, { realized = "0" }) => sum + BigInt(realized), 0n);
    const wins = endings.filter(({ status }) => status === "won").length;
    bots.push({ name, wins, reported, earned: (await worthOf(atlas, solver)) - before });
  }
  const healths = await Promise.all(borrowers.map((borrower) => aave.healthOf(borrower)));
  const stillUnder = healths.filter((health) => health < WeiPerEther).length;
  log(`\n${stillUnder} positions are still under. The bots, their journals and their books stay in ${folder}.`);

  log(`\n$ npx hardhat atlas:report ${svr.control} --books …\n`);
  const books = entrants.map((entrant) => entrant.books).join();
  const host = testHost(httpNetwork(rpcUrl));
  for (const line of report.describe(await runWith(report, host, { target: svr.control, books }), host)) log(line);
  return { bots, stillUnder };
}

async function worthOf(atlas: AtlasFixture, solver: Solver): Promise<bigint> {
  const { bonded } = await atlas.client.getBond(solver.bidder);
  return bonded + (await atlas.balanceOf(solver)) + (await atlas.balanceOf(solver, atlas.weth));
}
