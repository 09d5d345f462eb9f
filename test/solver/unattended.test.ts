import { writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { HDNodeWallet, parseEther, ZeroAddress } from "ethers";
import { type BotEnv } from "../../src/solver";
import { checkBot, type SetUpFinding } from "../../src/solver/bot/check";
import { prepareBot } from "../../src/solver/bot/run";
import { Upkeep } from "../../src/solver/bot/upkeep";
import type { AtlasFixture } from "../../src/testing";
import { governance } from "../../tasks/governance";
import { type UpkeptSolver, UpkeptSolver__factory } from "../../typechain-types";
import { type AnvilFixture, anvilFixture } from "../support/anvil-fixture";
import { emptyFolder } from "../support/scratch";
import { httpNetwork, runWith, testHost } from "../support/tasks";

describe("a bot that runs unattended", () => {
  let node: AnvilFixture, atlas: AtlasFixture, solver: UpkeptSolver, address: string, weth: string;
  let owner: AtlasFixture["accounts"]["governance"], key: HDNodeWallet;
  let keys = 0;
  const bonded = async () => (await atlas.client.getBond(key.address)).bonded;
  const setDaily = (amount: string) =>
    runWith(governance, testHost(httpNetwork(node.rpcUrl)), {
      action: "set-daily-top-up",
      module: address,
      address: [amount],
    });

  before(async () => {
    node = await anvilFixture();
    atlas = node.atlas;
    [owner, weth] = [atlas.accounts.governance, await atlas.weth.getAddress()];
  });
  beforeEach(async () => {
    key = HDNodeWallet.fromSeed(`0x${String(++keys).padStart(32, "7")}`).connect(node.provider);
    solver = await (
      await new UpkeptSolver__factory(owner).deploy(weth, atlas.addresses.atlas, owner)
    ).waitForDeployment();
    address = await solver.getAddress();
    await (await solver.setBidder(key, true)).wait();
    await (await owner.sendTransaction({ to: key, value: parseEther("0.01") })).wait();
    await (await atlas.weth.connect(owner).deposit({ value: parseEther("1") })).wait();
    await (await atlas.weth.connect(owner).transfer(address, parseEther("1"))).wait();
  });
  after(() => node.stop());

  describe("upkeep", () => {
    async function pass(sweepAbove = 0n) {
      const events: string[] = [];
      const upkeep = new Upkeep(atlas.client, weth, { bondTarget: parseEther("0.1"), sweepAbove }, (_, event) =>
        events.push(event),
      );
      await upkeep.run([{ signer: key, contract: address }]);
      return events;
    }

    it("tops a bond up from profit, within the daily amount, which is zero at first", async () => {
      expect([await pass(), await bonded()]).to.deep.equal([[], 0n]);
      expect(await setDaily("0.04")).to.include({ dailyTopUp: parseEther("0.04") });
      expect([await pass(), await pass()]).to.deep.equal([["bond.topped-up"], []]);
      expect([await bonded(), await atlas.weth.balanceOf(address)]).to.deep.equal(["0.04", "0.96"].map(parseEther));

      await node.provider.send("evm_increaseTime", [86_400]);
      await node.provider.send("evm_mine", []);
      await pass();
      expect(await bonded()).to.equal(parseEther("0.08"));
    });

    it("sweeps to the owner, and keeps a day's top-up", async () => {
      await setDaily("0.25");
      const before = await atlas.weth.balanceOf(owner);
      expect(await pass(parseEther("0.7"))).to.deep.equal(["bond.topped-up"]);
      expect(await pass(parseEther("0.6"))).to.deep.equal(["profit.swept"]);
      expect((await atlas.weth.balanceOf(owner)) - before).to.equal(parseEther("0.65"));
    });

    it("gives a stolen key no more than the daily amount, and a stranger nothing", async () => {
      const [thief, stranger] = [solver.connect(key), solver.connect(atlas.accounts.user)];
      const reverts = (call: Promise<unknown>, name: string) =>
        expect(call).to.be.revertedWithCustomError(solver, name);
      await reverts(thief.drawTopUp.staticCall(1n), "TopUpTooLarge");
      await reverts(thief.setDailyTopUp.staticCall(1n), "OnlyOwner");
      await (await solver.setDailyTopUp(10n)).wait();
      await (await thief.drawTopUp(6n)).wait();
      await reverts(thief.drawTopUp.staticCall(5n), "TopUpTooLarge");
      await reverts(stranger.drawTopUp.staticCall(1n), "OnlyBidder");
      await reverts(stranger.sweep.staticCall(weth, 1n), "OnlyBidder");
      await (await solver.setDailyTopUp(3n)).wait();
      expect(await solver.topUpLeft()).to.equal(0n);
    });
  });

  describe("its set-up", () => {
    const definition = {
      name: "Mine",
      readConfig: (env: BotEnv) => ({ minProfit: 0n, market: env.address("MARKET"), engine: { log: false as const } }),
      setUp: async () => ({ strategy: () => undefined }),
    };
    let gateway: Awaited<ReturnType<AtlasFixture["gateway"]>>, env: Record<string, string>;
    beforeEach(async () => {
      gateway = await atlas.gateway();
      env = {
        ...{ RPC_URL: node.rpcUrl, GATEWAY_URL: gateway.url, MODULES: await (await atlas.mockModule()).getAddress() },
        ...{ SOLVERS: address, PRIVATE_KEYS: key.privateKey, MARKET: ZeroAddress, SEND: "true" },
        JOURNAL: path.join(emptyFolder(), "Mine.journal"),
      };
    });
    afterEach(() => gateway.close());

    async function problems(variables: Record<string, string | undefined>) {
      const found: SetUpFinding[] = [];
      await checkBot(definition, variables, (finding) => found.push(finding));
      expect(JSON.stringify(found)).not.to.include(key.privateKey.slice(2)).and.not.include("127.0.0.1");
      return found.filter(({ level }) => level !== "ok").map(({ level, text }) => `${level} ${text.split(/\. /)[0]}`);
    }

    it("is checked whole: every wrong variable at once, then the chain and the gateway", async () => {
      expect(await problems({ RPC_URL: node.rpcUrl, SOLVERS: "0x12", MAX_DAILY_LOSS: "lots" })).to.deep.equal(
        [
          ...["GATEWAY_URL is not set", "MODULES is not set", "SOLVERS is not valid", "PRIVATE_KEYS is not set"],
          ...["MARKET is not set", "MAX_DAILY_LOSS is not valid"],
        ].map((text) => `missing ${text}`),
      );
      expect(await problems(env)).to.deep.equal([
        "missing It has no bond",
        "warning The solver allows no top-up, so the bond will run out",
      ]);

      await atlas.client.connect(key).bond(parseEther("0.005"));
      await (await solver.setDailyTopUp(1n)).wait();
      expect(await problems({ ...env, BOND_TARGET: "0.01" })).to.deep.equal([]);

      await gateway.close();
      await (await solver.setBidder(key, false)).wait();
      const found = (await problems(env)).join("\n");
      expect(found).to.include("missing There is no connection").and.include("warning The result query gets no answer");
      expect(found).to.include(`refuses bids signed by ${key.address}`);
    });

    it("has health, metrics and the kill file on, also beside another bot", async () => {
      const other = { ...env, SEND: "false" };
      const bots = [await prepareBot(definition, env), await prepareBot(definition, other)];
      try {
        for (const { engine } of bots) await engine.start();
        const [{ engine }] = bots;
        expect(await (await fetch(`${engine.metricsUrl}/metrics`)).text()).to.include("solver_health");
        expect(bots[1].engine.metricsUrl)
          .to.match(/^http:\/\/127\.0\.0\.1:/)
          .and.not.equal(engine.metricsUrl);
        writeFileSync(env.JOURNAL.replace(/journal$/, "stop"), "");
        expect(engine.health().halted).to.equal("killed");
      } finally {
        await Promise.all(bots.map((bot) => bot.stop()));
      }
    });
  });
});
