import { expect } from "chai";
import { BotProcess } from "../../scripts/demo/bot-process";
import { botEnvironment } from "../../scripts/demo/bot-project";
import { setUpMarket } from "../support/oev-market";
import { ArbitrageSolver__factory, LiquidationSolver__factory } from "../../typechain-types";
import { anvilFixture } from "../support/anvil-fixture";
import { arbitrageMarket } from "../support/arbitrage-market";
import { outsideProject, succeeded } from "../support/outside-project";

for (const major of process.env.FULL_TESTS === "1" ? ([2, 3] as const) : ([3] as const)) {
  describe(`the bots of the packed package on Hardhat ${major}`, () => {
    it("type-check, and win when started as the task says", async () => {
      const project = await outsideProject({}, major);
      const commands: string[][] = [];
      for (const [name, preset] of [
        ["Arb", "arbitrage"],
        ["Liquidator", "liquidation"],
        ["Maker", "market-maker"],
      ]) {
        const { stdout } = succeeded(
          await project.run("hardhat", "atlas:new-solver", name, "--preset", preset, "--bot"),
        );
        commands.push([project.command("hardhat")[0], .../the bot with node (.*?),/.exec(stdout)![1].split(" ")]);
      }
      const settings = ["--noEmit", "--strict", "--skipLibCheck", "--target", "es2022", "--module", "node16"];
      const own = major === 3 ? ["--ignoreConfig", "--verbatimModuleSyntax", "--types", "node"] : [];
      succeeded(await project.run("tsc", ...settings, ...own, "bots/Arb.ts", "bots/Liquidator.ts", "bots/Maker.ts"));

      const { atlas, rpcUrl, stop } = await anvilFixture();
      const [gateway, swaps, loans] = [await atlas.gateway(), await arbitrageMarket(atlas), await setUpMarket(atlas)];
      const cases = [
        [swaps, swaps.swap, new ArbitrageSolver__factory()],
        [loans, loans.update, new LiquidationSolver__factory()],
      ] as const;
      try {
        for (const [index, [{ module, variables }, request, factory]] of cases.entries()) {
          const solver = await (await atlas.deploySolver(factory)).addBidder();
          const target = { rpcUrl, gatewayUrl: gateway.url, module: await module.getAddress() };
          const env = { ...botEnvironment(target, solver), ...variables, SEND: "true", AUCTION_MS: "120000" };
          const bot = new BotProcess(commands[index], project.root, env);
          await bot.logged("feed.subscribed");
          expect(await gateway.auction({ ...request, bids: 1 })).to.be.wonBy(solver);
          expect(await bot.stop()).to.equal(0);
          expect(await bot.logged("intent.ended")).to.include({ status: "won" });
        }
      } finally {
        await gateway.close();
        await stop();
      }
    });
  });
}
