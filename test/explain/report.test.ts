import { expect } from "chai";
import { ethers } from "hardhat";
import { explainTransaction, renderTree } from "../../src/explain";
import type { Bundle } from "../../src/sdk";
import { type AtlasFixture, atlasFixture, type MetacallRequest, type MockSolver } from "../../src/testing";
import { Courier__factory } from "../../typechain-types";
import { refusal } from "../support/refusal";
import { explainWithTrace, failedStep, outline } from "./support";

describe("the report of a metacall", () => {
  let atlas: AtlasFixture;
  let greedy: MockSolver, honest: MockSolver;
  let base: MetacallRequest;
  before(async () => {
    atlas = await atlasFixture(ethers);
    [greedy, honest] = [await atlas.mockSolver(), await atlas.mockSolver()];
    base = { module: await atlas.mockModule(), call: { to: atlas.accounts.user.address } };
  });
  const auction = async () =>
    atlas.metacall({
      ...base,
      solvers: [greedy.bid(200n, { fault: "revert" }), honest.bid(100n), (await atlas.mockSolver()).bid(1n)],
    });

  it("has each step with its gas, who paid what, and where the bid went", async () => {
    const result = await auction();
    const [report] = (await result.explain("data")).metacalls;
    expect(outline(report)).to.deep.equal([
      "userCall ok",
      "solver failed",
      "solver ok",
      "solver skipped",
      "allocateValue ok",
    ]);
    for (const { gasUsed, gasLimit } of report.steps.filter(({ status }) => status !== "skipped")) {
      expect(gasUsed).to.be.within(1_000n, gasLimit!);
    }
    expect(report.money).to.deep.equal({
      charges: [0, 1, 2].map((solver) => ({
        solver,
        account: result.solvers[solver].from,
        amount: result.solvers[solver].gasCharge,
      })),
      refund: result.refund,
      refundedTo: result.bundler,
      surcharge: result.surcharge,
      transfers: [
        { token: ethers.ZeroAddress, from: honest.address, to: report.environment, amount: 100n },
        { token: ethers.ZeroAddress, from: report.environment, to: report.user, amount: 100n },
      ],
      left: [],
    });
  });

  it("puts native and token transfers in the order in which they happened", async () => {
    const usd = await atlas.deployToken();
    const router = await atlas.deployRouter(await atlas.deployPool([atlas.weth, 10n ** 9n], [usd, 10n ** 9n]));
    const swap = [0, [atlas.weth, usd], atlas.accounts.user, 2n ** 40n, { value: 1_000n }] as const;
    const call = await router.swapExactETHForTokens.populateTransaction(...swap);
    const result = await atlas.metacall({ ...base, call, solvers: [honest.bid(7n)] });
    const [{ money, tokens }] = (await result.explain("data")).metacalls;
    expect(money.transfers.map(({ token }) => tokens[token].symbol).join(" ")).to.equal(
      "ETH ETH ETH ETH WETH WETH TEST ETH ETH",
    );
  });

  it("shows tokens that stay in the environment", async () => {
    const token = await atlas.deployToken({ symbol: "USD", decimals: 6 });
    const call = await token.mint.populateTransaction(
      await atlas.client.getEnvironment(atlas.accounts.user, base.module),
      1_500_000n,
    );
    expect(await (await atlas.metacall({ ...base, call })).explain("plain")).to.include(
      "left in the environment: 1.5 USD",
    );
  });

  it("lists ex-post bids as found, then runs the best", async () => {
    const module = await atlas.mockModule({ flags: ["exPostBids"] });
    const result = await atlas.metacall({
      ...base,
      module,
      solvers: [greedy.bid(0n, { pay: 5n }), honest.bid(0n, { pay: 9n })],
    });
    const [{ steps }] = (await result.explain("data")).metacalls;
    const turns = steps.flatMap(({ kind, bidder }) => (bidder ? `${kind} ${bidder.index} ${bidder.bid}` : []));
    expect(turns).to.deep.equal(["bidFinding 0 5", "bidFinding 1 9", "solver 1 9"]);
  });

  it("says so when there is no trace, and shows the rest", async () => {
    const result = await auction();
    const explanation = await explainWithTrace(atlas, result.hash, () =>
      Promise.reject(new Error("see https://node/KEY")),
    );
    expect(explanation.traced).to.equal(false);
    expect(failedStep(explanation).revert).to.equal(undefined);
    expect(explanation.metacalls[0].money.refund).to.equal(result.refund);
    const text = renderTree(explanation, false);
    expect(text)
      .to.include("The node gave no trace")
      .and.include("SolverOpReverted (solver's fault)")
      .and.not.include("KEY");
    expect(text).to.include("Won by solver 2");
  });

  it("finds the failed phase of a metacall that returned false, with or without a trace", async () => {
    const module = await atlas.mockModule({ flags: ["zeroSolvers"] });
    const result = await atlas.metacall({ module, call: await atlas.weth.withdraw.populateTransaction(1n) });
    for (const explanation of [await result.explain("data"), await explainWithTrace(atlas, result.hash)]) {
      expect(explanation.metacalls[0].summary).to.match(/^Failed in the user's call\. The metacall returned false/);
    }
  });

  it("traces only when asked, and leaves the chain as it is", async () => {
    const [provider, methods] = [atlas.client.provider as typeof ethers.provider, [] as string[]];
    const send = provider.send;
    provider.send = (method, params) => (methods.push(method), send.call(provider, method, params));
    try {
      const result = await auction();
      expect(methods).to.include("eth_gasPrice").and.not.include("debug_traceTransaction");
      const head = (await ethers.provider.getBlock("latest"))!.hash;
      await result.explain();
      expect(methods).to.include("debug_traceTransaction");
      expect((await ethers.provider.getBlock("latest"))!.hash).to.equal(head);
    } finally {
      provider.send = send;
    }
  });

  it("is the same later, and refused once the metacall has been reverted away", async () => {
    const snapshot = await ethers.provider.send("evm_snapshot", []);
    const result = await auction();
    const first = await result.explain("plain");
    await auction();
    expect(await result.explain("plain")).to.equal(first);
    await refusal("INVALID_ARGUMENT", () => result.explain("xml" as "html"));
    await ethers.provider.send("evm_revert", [snapshot]);
    await refusal("TRANSACTION_LOST", () => result.explain());
  });

  it("follows metacalls that a contract sent", async () => {
    const courier = await new Courier__factory(atlas.accounts.bundler).deploy();
    const encode = ({ userOp, solverOps, dAppOp }: Bundle) =>
      atlas.client.contracts.atlas.interface.encodeFunctionData("metacall", [
        userOp,
        solverOps,
        dAppOp,
        ethers.ZeroAddress,
      ]);
    const request = (user: MetacallRequest["user"], solvers: MetacallRequest["solvers"]) =>
      atlas.buildBundle({ ...base, user, solvers, dAppOp: { bundler: ethers.ZeroAddress } });
    const bundles = [
      await request(atlas.accounts.user, [honest.bid(7n)]),
      await request(atlas.accounts.governance, []),
    ];
    const gasPrice = bundles[0].userOp.maxFeePerGas / 2n;
    const { hash } = await courier.deliver(atlas.addresses.atlas, bundles.map(encode), false, {
      gasLimit: 9_000_000,
      gasPrice,
    });

    for (const { metacalls } of [
      await explainTransaction(atlas.client.rpc, hash),
      await explainWithTrace(atlas, hash),
    ]) {
      expect(metacalls.map(({ status, bundler }) => [status, bundler])).to.deep.equal([
        ["won", courier.target],
        ["unsolved", courier.target],
      ]);
    }
  });
});
