import { time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { parseEther, ZeroAddress } from "ethers";
import { ethers, network } from "hardhat";
import { ethersProvider } from "../../src/adapters/ethers/rpc";
import { systemClock } from "../../src/base/clock";
import { poll } from "../../src/base/retry";
import { createRpc } from "../../src/chain/rpc";
import { chainlinkPrices } from "../../src/solver";
import { atlasFixture } from "../../src/testing";
import { refusal } from "../support/refusal";

const HOUR = 3_600_000;
const chainId = 31_337;

describe("chainlinkPrices", () => {
  const stop = new AbortController();
  after(() => stop.abort());

  async function setUp() {
    const usdc = await (await (await atlasFixture(ethers)).deployToken({ decimals: 6 })).getAddress();
    const deployFeed = (price: bigint, decimals: number) => ethers.deployContract("TestPriceFeed", [price, decimals]);
    const [ofEther, ofUsdc] = [await deployFeed(2_000n * 10n ** 8n, 8), await deployFeed(parseEther("0.5"), 18)];
    const clock = { ...systemClock, at: 1_000 * (await time.latest()), now: () => clock.at };
    const provider = ethersProvider(createRpc(network.provider, { inProcess: true, clock }));
    const feeds = [
      { chainId, token: ZeroAddress, feed: String(ofEther.target), maxAgeMs: HOUR },
      { chainId, token: usdc, feed: String(ofUsdc.target), maxAgeMs: 24 * HOUR },
    ];
    const options = { chains: { [chainId]: provider }, feeds, refreshMs: 20, signal: stop.signal };
    const [ether, dollar] = [
      { chainId, token: ZeroAddress, amount: parseEther("1") },
      { chainId, token: usdc.toLowerCase(), amount: 1_000_000n },
    ];
    return { options, clock, ofEther, ether, dollar };
  }

  it("values tokens in the feeds' currency, or in one of the tokens, and follows updates", async () => {
    const { options, ofEther, ether, dollar } = await setUp();
    const [prices, inEther] = [await chainlinkPrices(options), await chainlinkPrices({ ...options, unit: ether })];
    expect([prices(ether), prices(dollar)]).to.deep.equal([parseEther("2000"), parseEther("0.5")]);
    expect([inEther(ether), inEther(dollar)]).to.deep.equal([parseEther("1"), parseEther("0.00025")]);
    expect(prices({ ...ether, chainId: 1 })).to.equal(undefined);

    await ofEther.update(-1n);
    expect(await poll(async () => prices(ether) === undefined || undefined, { timeoutMs: 300_000 })).to.equal(true);
  });

  it("gives no price from a feed that is too old, but for the unit's own token", async () => {
    const { options, clock, ether, dollar } = await setUp();
    const [prices, inEther] = [await chainlinkPrices(options), await chainlinkPrices({ ...options, unit: ether })];
    clock.at += 2 * HOUR;
    expect([prices(ether), prices(dollar)]).to.deep.equal([undefined, parseEther("0.5")]);
    expect([inEther(ether), inEther(dollar)]).to.deep.equal([parseEther("1"), undefined]);
    expect(await refusal("INVALID_CONFIG", () => chainlinkPrices(options))).to.include("updated 120 minutes ago");
  });

  it("refuses what is no feed or no token", async () => {
    const { options, dollar } = await setUp();
    const [listed] = options.feeds;
    for (const [change, cause] of [
      [{ feed: `0x${"11".repeat(20)}` }, "is not a feed"],
      [{ feed: dollar.token }, "gives no positive price"],
      [{ token: `0x${"11".repeat(20)}` }, "is not a token"],
      [{ chainId: 1 }, "not in chains"],
    ] as const) {
      const feeds = [{ ...listed, ...change }];
      expect(await refusal("INVALID_CONFIG", () => chainlinkPrices({ ...options, feeds }))).to.include(cause);
    }
  });
});
