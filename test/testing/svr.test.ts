import { expect } from "chai";
import { Contract } from "ethers";
import { ethers } from "hardhat";
import { type AtlasFixture, atlasFixture, type MockSolver, type Svr } from "../../src/testing";

const DOLLAR = 10n ** 8n;
const FEED = [
  "function latestAnswer() view returns (int256)",
  "function latestRoundData() view returns (uint80, int256, uint256, uint256, uint80)",
  "function aggregator() view returns (address)",
];

describe("atlas.svr()", () => {
  let atlas: AtlasFixture, svr: Svr, solver: MockSolver;
  const feedAt = (address: string) => new Contract(address, FEED, ethers.provider);
  const prices = ({ feed, standardFeed }: Pick<Svr, "feed" | "standardFeed">, blockTag?: number) =>
    Promise.all([feed, standardFeed].map(async (at) => (await feedAt(at).latestAnswer({ blockTag })) / DOLLAR));

  before(async () => {
    atlas = await atlasFixture(ethers);
    [svr, solver] = [await atlas.svr({ cutoff: 1_000 }), await atlas.mockSolver()];
  });
  after(() => svr.close());

  it("has SVR's flags and limits, behind Chainlink's proxy", async () => {
    const module = await atlas.client.readModule(svr.control);
    expect(module).to.include({ callConfig: 41_476, solverGasLimit: 6_000_000n, bundlerSurchargeRate: 0n });
    expect(svr.hasRealProxy).to.equal(true);
    expect((await feedAt(svr.feed).latestRoundData())[0]).to.equal((1n << 64n) | 1n);
    expect(await feedAt(svr.feed).aggregator()).to.equal(svr.aggregator);
  });

  it("shows a sold price to the secondary proxy first, and takes its report once", async () => {
    const request = await svr.request(1_900n * DOLLAR);
    const result = await atlas.metacall({ ...request, solvers: [solver.bid(7n)] });
    expect(result.status).to.equal("won");
    expect(await prices(svr, result.receipt.blockNumber)).to.deep.equal([1_900n, 2_000n]);
    expect(await atlas.balanceOf(svr.beneficiary)).to.equal(7n);

    const again = await atlas.metacall({ ...request, solvers: [solver.bid(7n)] });
    expect(await again.explain("plain")).to.include("StaleReport");
    expect(await prices(svr)).to.deep.equal([1_900n, 1_900n]);
  });

  it("holds an unsold price back until the cutoff", async () => {
    const other = await svr.addFeed({ price: 50n * DOLLAR, cutoff: 1_000 });
    const { result, hints } = await other.update(40n * DOLLAR, { bids: 0 });
    expect(result).to.equal(undefined);
    expect(hints).to.have.keys("aggregator", "medianPrice", "rawReport", "forwardData");
    expect(await prices(other)).to.deep.equal([50n, 40n]);
    await other.passCutoff();
    expect(await prices(other)).to.deep.equal([40n, 40n]);
    await other.setPrice(45n * DOLLAR);
    expect(await prices(other)).to.deep.equal([45n, 45n]);
  });

  it("refuses a report that the oracles did not sign", async () => {
    const request = await svr.request(0x1234567890n);
    const data = (request.call.data as string).replace("1234567890", "1234567891");
    const result = await atlas.metacall({ ...request, call: { ...request.call, data }, solvers: [solver.bid(1n)] });
    expect(await result.explain("plain")).to.include("InvalidSignatures");
  });

  it("has a proxy of its own for a project without Chainlink's", async () => {
    const { ATLAS_PACKAGES_PATH } = process.env;
    process.env.ATLAS_PACKAGES_PATH = "";
    const plain = await atlas.svr().finally(() => Object.assign(process.env, { ATLAS_PACKAGES_PATH }));
    await plain.close();
    expect(plain.hasRealProxy).to.equal(false);
    expect(await feedAt(plain.feed).aggregator()).to.equal(plain.aggregator);
    const { receipt } = await plain.metacall(5n * DOLLAR, { solvers: [solver.bid(1n)] });
    expect(await prices(plain, receipt.blockNumber)).to.deep.equal([5n, 2_000n]);
  });

  it("names what is wrong with its options", async () => {
    await expect(atlas.svr({ cutof: 1 } as never)).to.be.rejectedWith(/cutof/);
    await expect(svr.update(0n)).to.be.rejectedWith(/price is 0/);
    await expect(svr.update(1n, { lands: 1 })).to.be.rejectedWith(/lands/);
  });

  it("gives every mock module gas limits", async () => {
    const limits = { solverGasLimit: 6_000_000n, dappGasLimit: 700_000n };
    for (const name of ["mockModule", "mockIntentModule", "mockObjectiveModule"] as const) {
      const { callConfig } = await atlas.client.readModule(await atlas[name]());
      expect(await atlas.client.readModule(await atlas[name](limits)), name).to.include({ ...limits, callConfig });
    }
  });
});
