import { expect } from "chai";
import { ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { serializeOperation, submitOperation } from "../../src/core";
import { readModuleHints } from "../../src/auctioneer";
import { atlasFixture } from "../../src/testing";
import { CALL } from "../support/live-auctioneer";
import { gateways, post, solution } from "./bot";

describe("an app on the development gateway", () => {
  const start = gateways();
  let atlas, module, solver;
  const operation = async () => (await atlas.buildBundle({ module, call: CALL })).userOp;
  before(async () => {
    atlas = await atlasFixture(ethers, { release: "1.6.4" });
    [module, solver] = [await atlas.mockModule(), await atlas.mockSolver()];
  });

  it("submits with and without bundling, and with no deadline, which a live policy refuses", async () => {
    const { gateway } = await start(atlas, { auctionMs: 1 });
    const { transactionHash } = await submitOperation(gateway.httpUrl, { userOp: await operation(), chainId: 31_337 });
    expect((await ethers.provider.getTransactionReceipt(transactionHash)).status).to.equal(1);

    const userOp = { ...(await operation()), signature: "0x" };
    const { bundle } = await submitOperation(gateway.httpUrl, { userOp, chainId: 31_337, enableBundling: false });
    expect(bundle.dAppOp.bundler).to.equal(ZeroAddress);
    expect(await atlas.client.connect(atlas.accounts.user).sendMetacall(bundle)).to.include({ status: "unsolved" });
  });

  it("opens an auction with what serializeOperation gives, as text or parsed", async () => {
    const { gateway, bot } = await start(atlas);
    for (const form of [(text: string) => text, JSON.parse]) {
      const userOperation = form(serializeOperation(await operation()));
      const { auctionId } = (await post(gateway.httpUrl, "gateway_openAuction", { userOperation, bids: 1 })).result;
      await bot.submit(await solution(atlas, await bot.notice(), solver.bid(1n)));
      expect((await post(gateway.httpUrl, "gateway_getAuction", { auctionId, wait: true })).result.status).to.equal(
        "won",
      );
    }
  });

  it("passes CORS from a page on loopback", async () => {
    const { gateway } = await start(atlas);
    const Origin = "http://localhost:5173";
    for (const method of ["OPTIONS", "POST"]) {
      const { ok, headers } = await fetch(gateway.httpUrl, { method, headers: { Origin } });
      expect([ok, headers.get("access-control-allow-origin")]).to.deep.equal([true, Origin]);
    }
  });

  it("gets the hints of a module that lists its pools, and of no other", async () => {
    const pools = [atlas.weth.target, module.target];
    const hintsFrom = (answer: string) =>
      readModuleHints(
        { rpc: { request: async () => answer } } as never,
        { control: ZeroAddress, data: "0x12" } as never,
      );
    const encoded = (types: string[], values: unknown[]) => ethers.AbiCoder.defaultAbiCoder().encode(types, values);
    expect((await hintsFrom(encoded(["address[]"], [pools]))).pools).to.have.members(
      pools.map((pool) => pool.toLowerCase()),
    );
    for (const answer of [
      "0x",
      encoded(["address[]"], [[]]),
      encoded(["string"], ["pools"]),
      encoded(["bool"], [true]),
    ]) {
      expect(await hintsFrom(answer)).to.equal(undefined);
    }
  });
});
