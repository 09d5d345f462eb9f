import path from "node:path";
import { expect } from "chai";
import { ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { readSolverBooks } from "../../src/history";
import { type AtlasAuction, type Intent } from "../../src/solver";
import { atlasFixture } from "../../src/testing";
import { always, startAtlasBot } from "../support/atlas-bot";
import { testHost } from "../support/tasks";
import { printedReport, reportOn } from "./support";

describe("atlas:report, with a bot's books", () => {
  it("shows by how much it lost or overpaid, and what another share would have won", async () => {
    const atlas = await atlasFixture(ethers);
    const [module, ours, theirs] = [await atlas.mockModule(), await atlas.mockSolver(), await atlas.mockSolver()];
    const gateway = await atlas.gateway({ auctionMs: 120_000 });
    const host = testHost();
    host.config = { ...host.config, deployments: { 31337: atlas.addresses } };
    const books = path.join(host.layout.root, "bots", "Ours.books.jsonl");

    // Our surplus after gas is 1,000 wei each time, of which we bid half.
    const { action } = (await always(ours, 500n))();
    const strategy = ({ payload }: Intent<AtlasAuction>) => {
      const gain = { chainId: 31_337, token: ZeroAddress, amount: payload.maxCharge(action) + 1_000n };
      return { action, gains: [gain], costs: [] };
    };
    const rivalBids = [250n, 650n, 850n];
    const plans = await Promise.all(rivalBids.map(async (bid) => (await always(theirs, bid))()));
    const common = { url: gateway.url, module };
    const bot = await startAtlasBot(atlas, { ...common, solvers: [ours], strategy, engine: { books } });
    const rival = await startAtlasBot(atlas, { ...common, solvers: [theirs], strategy: () => plans.shift() });
    const bond = () => atlas.client.getBond(ours.owner).then(({ bonded }) => bonded);
    const before = await bond();
    try {
      for (let count = 0; count < rivalBids.length; count++) {
        const { auctionId } = await gateway.auction({ module, call: { to: ZeroAddress, data: "0x12" }, bids: 2 });
        await Promise.all([bot.ended(auctionId), rival.ended(auctionId)]);
      }
    } finally {
      await Promise.all([bot.engine.stop(), rival.engine.stop(), gateway.close()]);
    }

    const winners = [];
    for await (const { quote, result } of readSolverBooks(books)) {
      expect(quote!.bid).to.include({ signer: ours.owner.address, amount: 500n, surplus: 1_000n });
      winners.push(result!.winner!.amount);
    }
    expect(winners).to.deep.equal([500n, 650n, 850n]);

    const trades = (await reportOn(host, ours.address, { bidPercent: "66%" })).trades!;
    const gas = before - (await bond());
    expect(trades).to.include({ won: 1, lost: 2, quoted: 500n, gas, realized: -gas - 500n });
    const [{ lostBy, overpaid, whatIf }] = trades.bids;
    expect([lostBy.count, lostBy.total, overpaid.count, overpaid.total]).to.deep.equal([2, 500n, 1, 250n]);
    const at = (percent: number) => Object.values(whatIf.find((row) => row.percent === percent)!).slice(1);
    expect([20, 30, 50, 66, 90].map(at)).to.deep.equal([
      [0, 0n],
      [1, 700n],
      [1, 500n],
      [2, 680n],
      [3, 300n],
    ]);
    expect((await printedReport(host, ours.address)).stdout).to.match(/Lost by +150 wei at the median/);
    expect((await reportOn(host, theirs.address)).trades).to.equal(undefined);
  });
});
