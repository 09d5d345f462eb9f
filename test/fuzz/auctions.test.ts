import { expect } from "chai";
import { toQuantity, ZeroAddress } from "ethers";
import fc from "fast-check";
import { ethers } from "hardhat";
import { AUCTION_NOT_FOUND } from "../../src/protocol/gateway-wire";
import { type AtlasFixture, atlasFixture, type MockModule, type MockSolver } from "../../src/testing";
import { gateways, inHex, post, solution } from "../gateway/bot";
import { startAtlasBot, unsignedAuction } from "../support/atlas-bot";
import { scriptedGateway } from "../support/scripted-gateway";
import { runs } from "./inputs";

/** Numbers at the edges of the types that hold them on the way. */
const edge = fc
  .tuple(fc.constantFrom(0n, 24n, 32n, 53n, 64n, 112n, 128n, 255n, 256n), fc.constantFrom(0n, 1n))
  .map(([bits, less]) => toQuantity(2n ** bits - (bits === 256n ? 1n : less)));
const bytes = fc.uint8Array({ maxLength: 200 }).map((data) => ethers.hexlify(data));
const fewOf = (fields: Record<string, fc.Arbitrary<string>>) =>
  fc
    .subarray(Object.entries(fields), { minLength: 1, maxLength: 2 })
    .chain((some) => fc.record(Object.fromEntries(some)));

// Random JSON stops at the schema. These messages pass it, and so reach the arithmetic and the node.
describe("well-formed gateway messages with extreme values", () => {
  const start = gateways();
  let atlas: AtlasFixture, module: MockModule, honest: MockSolver, odd: MockSolver;
  let address: fc.Arbitrary<string>;
  before(async () => {
    atlas = await atlasFixture(ethers);
    [module, honest, odd] = [await atlas.mockModule(), await atlas.mockSolver(), await atlas.mockSolver()];
    address = fc.constantFrom(ZeroAddress, String(module.target), ...Object.values(atlas.addresses));
  });

  it("as signed bids are each dropped for a reason, and cost an honest bid nothing", async () => {
    const { gateway, bot } = await start(atlas);
    const changes = fewOf({ value: edge, gas: edge, bidAmount: edge, solver: address, data: bytes });
    const property = fc.asyncProperty(fc.array(changes, { minLength: 8, maxLength: 8 }), async (bids) => {
      const ended = gateway.auction({ module, call: { to: atlas.accounts.user }, bids: bids.length + 1 });
      const notice = await bot.notice();
      for (const [index, change] of bids.entries()) {
        const answer = await bot.submit(await solution(atlas, notice, odd.bid(BigInt(2 + index)), change));
        expect(answer).to.have.property("result", null);
      }
      await bot.submit(await solution(atlas, notice, honest.bid(100n)));
      const result = await ended;
      expect(result).to.be.wonBy(honest);
      expect(result.bids.filter(({ reason }) => reason?.code === "NODE_REFUSED")).to.deep.equal([]);
    });
    await fc.assert(property, { ...runs(3), endOnFailure: true });
  });

  it("as user operations are refused with a remedy, or auctioned to an end", async () => {
    const { gateway, bot } = await start(atlas);
    const changes = fewOf({ value: edge, gas: edge, maxFeePerGas: edge, nonce: edge, deadline: edge, dapp: address });
    const property = fc.asyncProperty(changes, async (userOp) => {
      const bundle = await atlas.buildBundle({ module, call: { to: atlas.accounts.user }, userOp: userOp as never });
      const opening = { userOperation: inHex(bundle.userOp), bids: 1 };
      const { result, error } = await post(gateway.httpUrl, "gateway_openAuction", opening);
      if (error) return void expect(error.code, error.message).to.be.oneOf([-32000, -32602]);
      await bot.submit(await solution(atlas, await bot.notice(), honest.bid(100n)));
      const ended = await post(gateway.httpUrl, "gateway_getAuction", { auctionId: result.auctionId, wait: true });
      expect(ended.result.status).to.be.a("string").and.not.equal("open");
    });
    await fc.assert(property, { ...runs(15), endOnFailure: true });
  });

  it("as notifications each come to an end, and the solver goes on bidding", async () => {
    const gateway = await scriptedGateway({ autoPong: true });
    gateway.answer = () => ({ error: { code: -32000, message: AUCTION_NOT_FOUND } });
    const desk = await startAtlasBot(atlas, { url: gateway.url, module, solvers: [honest] });
    const changes = fewOf({ gas: edge, maxFeePerGas: edge, deadline: edge, value: edge, dapp: address });
    const shown = fc.record({ hints: fc.constant(null), from: address, data: bytes });
    const notices = fc.sample(fc.tuple(changes, fc.option(shown, { freq: 2 })), runs(30));
    try {
      for (const [index, [change, call]] of [...notices, [{}, null]].entries()) {
        gateway.notify(`${index}`, { ...unsignedAuction(atlas, module.target, `${index}`), ...change, ...call });
        expect((await desk.ended(`${index}`)).status).to.be.oneOf(["lost", "skipped", "failed"]);
      }
      expect(desk.endings.at(-1)).to.include({ cause: "late" });
    } finally {
      await desk.engine.kill();
      gateway.close();
    }
  });
});
