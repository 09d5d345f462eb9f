import { parseEther, parseUnits } from "ethers";
import type { AtlasFixture, AuctionRequest, TestLendingMarket } from "../../src/testing";
import { type OevModule, OevModule__factory } from "../../typechain-types";

/** A position that the next price update sinks, and the module that auctions that update. */
export interface OevMarket {
  module: OevModule;
  market: TestLendingMarket;
  borrower: string;
  /** Who shares the winning bid, by name. */
  recipients: Record<string, string>;
  update: AuctionRequest;
  /** What a liquidation bot needs to know. */
  variables: Record<string, string>;
}

/** Lends 15,000 USD against 10 WETH at a price of 2,000, and prepares an update to 1,800. */
export async function setUpMarket(atlas: AtlasFixture): Promise<OevMarket> {
  const { weth, accounts } = atlas;
  const usd = await atlas.deployToken({ decimals: 6 });
  const feed = await atlas.deployPriceFeed({ price: parseUnits("2000", 8) });
  const market = await atlas.deployLendingMarket({ collateral: weth, debt: usd, feed });
  const pool = await atlas.deployPool([weth, parseEther("1000")], [usd, parseUnits("1800000", 6)]);
  const module = await atlas.deployModule(new OevModule__factory());

  const [collateral, medianPrice] = [parseEther("10"), parseUnits("1800", 8)];
  const recipients = { "Lending protocol": accounts.governance.address, "Oracle operator": accounts.user.address };
  const shares = Object.values(recipients).map((account, index) => ({ account, share: [7_500, 2_500][index] }));
  for (const step of [
    () => weth.deposit({ value: collateral }),
    () => weth.approve(market, collateral),
    () => market.borrow(collateral, parseUnits("15000", 6)),
    () => feed.setUpdater(module, true),
    () => module.setOracleCall(feed, feed.interface.getFunction("update").selector, true),
    () => module.setSigner(accounts.user, true),
    () => module.setBundler(accounts.bundler, true),
    () => module.setRecipients(shares),
  ]) {
    await (await step()).wait();
  }

  const rawReport = feed.interface.encodeFunctionData("update", [medianPrice]);
  const { timestamp } = (await atlas.client.provider.getBlock("latest"))!;
  const call = await module.update.populateTransaction(feed, rawReport, timestamp);
  return {
    ...{ module, market, recipients, borrower: accounts.governance.address },
    update: { module, call, hints: { aggregator: feed, medianPrice } },
    variables: { MARKET: await market.getAddress(), POOL: await pool.getAddress() },
  };
}
