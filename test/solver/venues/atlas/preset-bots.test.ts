import { expect } from "chai";
import { MaxUint256, parseEther, parseUnits, ZeroAddress } from "ethers";
import { BotProcess } from "../../../../scripts/demo/bot-process";
import { botEnvironment, scaffoldBot } from "../../../../scripts/demo/bot-project";
import type { Gateway, Solver } from "../../../../src/testing";
import {
  AnyRouterModule__factory,
  ArbitrageSolver__factory,
  InvertBidModule__factory,
  MarketMakerSolver__factory,
  SwapIntentModule__factory,
} from "../../../../typechain-types";
import { type AnvilFixture, anvilFixture } from "../../../support/anvil-fixture";
import { provide } from "../../../support/provide";
import { emptyFolder } from "../../../support/scratch";
import { deployUniswapV3 } from "../../../support/uniswap-v3";

const dollars = (amount: number) => parseUnits(`${amount}`, 6);
const DEPTH = parseEther("1000");

describe("scaffolded bots on Uniswap V3, through the gateway", () => {
  let chain: AnvilFixture, gateway: Gateway, market: Awaited<ReturnType<typeof openMarket>>;
  const bots: BotProcess[] = [];

  async function openMarket() {
    const { atlas } = chain;
    const [v3, usd] = [await deployUniswapV3(atlas), await atlas.deployToken({ decimals: 6 })];
    const pool = await v3.deployFullRange([atlas.weth, DEPTH], [usd, dollars(2_000_000)], 500);
    await v3.deployFullRange([atlas.weth, DEPTH], [usd, dollars(2_000_000)], 3_000);
    await v3.deployFullRange([atlas.weth, DEPTH / 1_000n], [usd, dollars(2_000)], 100);
    await usd.mint(atlas.accounts.user, dollars(100_000));
    await usd.connect(atlas.accounts.user).approve(atlas.addresses.atlas, MaxUint256);
    const variables = { TOKENS: await usd.getAddress(), V3_FACTORIES: `${v3.factory.target}` };
    return { usd, pool, router: await v3.deploySwapRouter(), variables };
  }

  function launch(preset: string, modules: { target: unknown }[], solver: Solver, variables: Record<string, string>) {
    const root = emptyFolder();
    const target = {
      rpcUrl: chain.rpcUrl,
      gatewayUrl: gateway.url,
      module: modules.map(({ target }) => target).join(),
    };
    const env = { ...botEnvironment(target, solver), SEND: "true", AUCTION_MS: "120000", ...variables };
    bots.push(new BotProcess(scaffoldBot(root, "Mine", preset), root, env));
    return bots.at(-1)!;
  }

  before(async () => {
    chain = await anvilFixture();
    [gateway, market] = [await chain.atlas.gateway({ auctionMs: 120_000 }), await openMarket()];
  });
  afterEach(() => Promise.all(bots.splice(0).map((bot) => bot.stop("SIGKILL"))));
  after(async () => {
    await gateway.close();
    await chain.stop();
  });

  it("arbitrage: backruns a swap that any-router hides, and the user's rebate is explained", async () => {
    const { atlas } = chain;
    const { usd, pool, router, variables } = market;
    const { user } = atlas.accounts;
    const module = await atlas.deployModule(new AnyRouterModule__factory());
    await module.setRouter(router, true);
    const solver = await (await atlas.deploySolver(new ArbitrageSolver__factory())).addBidder();
    const bot = launch("arbitrage", [module], solver, { ...variables, BID_PERCENT: "80" });
    const [amountIn, minOut] = [dollars(40_000), parseEther("19")];
    const { data } = await router.exactInputSingle.populateTransaction([
      usd,
      atlas.weth,
      500,
      user,
      MaxUint256,
      amountIn,
      0n,
      0n,
    ]);
    const order = { tokenIn: usd, amountIn, tokenOut: atlas.weth, minOut, router, data, pools: [pool] };
    const before = await atlas.balanceOf(user);
    await bot.logged("feed.subscribed");

    const result = await gateway.auction({ module, call: await module.swap.populateTransaction(order), bids: 1 });

    expect(result).to.be.wonBy(solver);
    // The bot signs 1 wei only for a swap that it cannot see. The best backrun earns 0.163 ether.
    expect(result.bids[0].solverOp.bidAmount).to.equal(1n);
    const [rebate, revenue] = [(await atlas.balanceOf(user)) - before, await atlas.balanceOf(module)];
    expect(rebate + revenue + (await atlas.balanceOf(solver, atlas.weth))).to.be.within(
      parseEther("0.16"),
      parseEther("0.17"),
    );
    expect(rebate).to.be.within(parseEther("0.1"), parseEther("0.11"));
    // A Hardhat project has the module's ABI among its artifacts.
    const explained = await result.explain("tree", { abis: [module] });
    expect(explained)
      .to.match(/RebatePaid.*0\.10/)
      .and.match(/environment → user +0\.10\d+ ETH/);
    const ending = await bot.logged("intent.ended", result.auctionId);
    expect(ending).to.include({ status: "won" });
    expect(BigInt(ending.realized!)).to.be.above(BigInt(ending.quoted!));
  });

  it("market-maker: fills both kinds of intent, along a route and then from better inventory", async () => {
    const { atlas } = chain;
    const { usd, variables } = market;
    const { user } = atlas.accounts;
    const sale = await atlas.deployModule(new SwapIntentModule__factory());
    const purchase = await atlas.deployModule(new InvertBidModule__factory());
    const solver = await (await atlas.deploySolver(new MarketMakerSolver__factory())).addBidder();
    for (const module of [sale, purchase]) await solver.contract.setTrustedModule(module, true);
    await provide(atlas.weth, await atlas.weth.getAddress(), solver.address, parseEther("10"));
    // The pools ask about 2,040 dollars for an ether, and the maker's own price is 1,600.
    const bot = launch("market-maker", [sale, purchase], solver, {
      ...variables,
      PRICES: `${variables.TOKENS}=0.000625`,
    });
    await bot.logged("feed.subscribed");

    async function winningBids(tokenBought: string): Promise<bigint[]> {
      const bids = [];
      const intents = [
        [sale, [usd, dollars(2_000), tokenBought, parseEther("0.9")]],
        [purchase, [usd, dollars(3_000), tokenBought, parseEther("1")]],
      ] as const;
      for (const [module, intent] of intents) {
        const before = await atlas.balanceOf(user, tokenBought);
        const result = await gateway.auction({
          module,
          call: await module.swap.populateTransaction(intent as never),
          bids: 1,
        });
        expect(result, bot.output).to.be.wonBy(solver);
        const { bidAmount } = result.bids[0].solverOp;
        expect(await atlas.balanceOf(user, tokenBought)).to.equal(
          before + (module === sale ? bidAmount : parseEther("1")),
        );
        const ending = await bot.logged("intent.ended", result.auctionId);
        expect(BigInt(ending.realized!), bot.output).to.be.above(0n);
        bids.push(bidAmount);
      }
      return bids;
    }

    const [paid, taken] = await winningBids(ZeroAddress);
    expect(paid).to.be.within(parseEther("0.95"), parseEther("1"));
    expect(taken).to.be.within(dollars(2_000), dollars(2_100));
    expect(await atlas.balanceOf(solver, usd)).to.equal(0n);

    await solver.contract.setDailyLimit(atlas.weth, parseEther("10"));
    const [paidFromStock, takenForStock] = await winningBids(await atlas.weth.getAddress());
    expect(paidFromStock).to.be.within(parseEther("1.23"), parseEther("1.25"));
    expect(takenForStock).to.be.within(dollars(1_600), dollars(1_620));
    expect(await atlas.balanceOf(solver, usd)).to.equal(dollars(2_000) + takenForStock);
  });

  it("ends at its start on a chain with no ready-made sources, and names the variables", async () => {
    const module = await chain.atlas.mockModule();
    const solver = await (await chain.atlas.deploySolver(new ArbitrageSolver__factory())).addBidder();

    const bot = launch("arbitrage", [module], solver, { TOKENS: market.variables.TOKENS });

    expect(await bot.exited).to.equal(1);
    expect(bot.output).to.match(/no ready-made sources for chain 31337.*\nSet V2_FACTORIES or V3_FACTORIES/);
  });
});
