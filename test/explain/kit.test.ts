import { expect } from "chai";
import { ErrorFragment, parseEther, Wallet } from "ethers";
import { artifacts, ethers } from "hardhat";
import { toFragment } from "../../src/explain/names/abi";
import { kitError } from "../../src/explain/reasons/kit-errors";
import { type AtlasFixture, atlasFixture } from "../../src/testing";
import { DirectSolver__factory, MinimalModule__factory } from "../../typechain-types";
import { gateways, inHex, post, solution } from "../gateway/bot";
import { explainWithTrace, failedStep, failureOf } from "./support";

const call = { to: Wallet.createRandom().address };

describe("explaining the kit's errors", () => {
  const start = gateways();
  let atlas: AtlasFixture;
  before(async () => (atlas = await atlasFixture(ethers, { release: "1.6.4" })));

  it("has a fix for each, under its right signature", async () => {
    // The first two are SolverBase's too, and the third is no failure. OpenZeppelin's explain themselves.
    const elsewhere =
      /^(InvalidCaller|InvalidEntry|DeliveryRehearsed)$|^(Ownable|Safe|Address|Failed|Insufficient|Checkpoint)/;
    const names = (await artifacts.getAllFullyQualifiedNames()).filter((name) => name.startsWith("contracts/kit/"));
    const abis = await Promise.all(names.map(async (name) => (await artifacts.readArtifact(name)).abi));
    const errors = abis.flat().filter(({ type, name }) => type === "error" && !elsewhere.test(name));

    expect(errors.length).to.be.above(40);
    for (const error of errors.map((json) => ErrorFragment.from(json))) {
      const known = kitError(error.selector)?.fragment;
      expect(known, "src/explain/reasons/kit-errors.ts").to.deep.equal(toFragment(JSON.parse(error.format("json"))));
    }
  });

  it("names a module's guard with a trace, without one, and before the gateway opens an auction", async () => {
    const module = await atlas.deployModule(new MinimalModule__factory());
    const { gateway } = await start(atlas);
    const cases = [
      ["NoDeadline", "maxDeadlineBlocks", { userOp: { deadline: 0n } }],
      ["DeadlineTooFar", "maxDeadlineBlocks", { userOp: { deadline: 5_000_000n } }],
      ["ValueNotAccepted", "user bundle", { call: { ...call, value: parseEther("1") } }],
      ["ModuleIsPaused", "unpause", {}],
    ] as const;
    for (const [name, fix, changes] of cases) {
      if (name === "ModuleIsPaused") await module.pause();
      const result = await atlas.metacall({ module, call, ...changes });
      const [traced, untraced] = [await failureOf(result), failedStep(await explainWithTrace(atlas, result.hash))];
      expect(traced.revert?.name).to.equal(name);
      expect(untraced.reasons[0].cause).to.include(name);
      for (const { reasons } of [traced, untraced]) expect(reasons[0].remedy).to.include(fix);

      const opening = { userOperation: inHex(result.bundle.userOp), bundler: atlas.accounts.bundler.address };
      expect((await post(gateway.httpUrl, "gateway_openAuction", opening)).error.message).to.include(name);
    }
  });

  it("tells a revoked key how to be admitted", async () => {
    const [module, solver] = [await atlas.mockModule(), await atlas.deploySolver(new DirectSolver__factory())];
    const hot = await solver.addBidder();
    await solver.contract.setBidder(hot.bidder, false);
    const step = await failureOf(atlas.metacall({ module, call, solvers: [hot.bid(1n)] }));
    expect(step.reasons[0].remedy).to.include("setBidder");
  });

  it("gives the gateway's operations a deadline that a kit module takes, with no warning", async () => {
    const warnings: string[] = [];
    const collect = ({ message }: Error) => void warnings.push(message);
    process.on("warning", collect);
    const [module, solver] = [await atlas.deployModule(new MinimalModule__factory()), await atlas.mockSolver()];
    await module.setMaxDeadlineBlocks(1);
    const { gateway, bot } = await start(atlas);
    const ended = gateway.auction({ module, call, bids: 1 });
    await bot.submit(await solution(atlas, await bot.notice(), solver.bid(5n)));
    expect(await ended).to.be.wonBy(solver);

    const request = { module: await atlas.mockModule(), call: { ...call, value: 5n } };
    await atlas.metacall(request);
    await gateway.auction({ ...request, bids: 0 });
    const userOperation = inHex((await atlas.buildBundle(request)).userOp);
    const { auctionId } = (await post(gateway.httpUrl, "gateway_openAuction", { userOperation, bids: 0 })).result;
    expect((await post(gateway.httpUrl, "gateway_getAuction", { auctionId, wait: true })).result.status).to.equal(
      "unsolved",
    );
    process.off("warning", collect);
    expect(warnings).to.deep.equal([]);
  });
});
