import { addressIn, type LendingAdapter, type MarketState, topicOf, wrongMarket } from "./adapter";
import { type BlockReader, type Read, toAddress, view } from "./block-reader";
import { type MorphoMarket, MorphoValuation } from "./morpho-valuation";

const BORROW = topicOf("Borrow(bytes32,address,address,address,uint256,uint256)");
/** For each event, the topic that names the borrower. The market's id is always the first. */
const BORROWER_TOPIC = new Map<string, number>([
  [BORROW, 2],
  [topicOf("Repay(bytes32,address,address,uint256,uint256)"), 3],
  [topicOf("SupplyCollateral(bytes32,address,address,uint256)"), 3],
  [topicOf("WithdrawCollateral(bytes32,address,address,address,uint256)"), 2],
  [topicOf("Liquidate(bytes32,address,address,uint256,uint256,uint256,uint256,uint256)"), 3],
]);
const BORROW_RATE =
  "borrowRateView((address,address,address,address,uint256),(uint128,uint128,uint128,uint128,uint128,uint128))";

/** Some markets of a Morpho Blue. A position's key ends in its market's place among `ids`. */
export function morphoAdapter(morpho: string, ids: string[]): LendingAdapter {
  return {
    borrowFilter: { address: morpho, topics: [BORROW, ids] },
    keysIn({ topics }) {
      const [topic, index] = [BORROWER_TOPIC.get(topics[0]), ids.indexOf(topics[1])];
      return topic === undefined || index < 0 ? [] : [`${addressIn(topics[topic])}:${index}`];
    },
    keysOf: (borrower, id) => ids.flatMap((each, index) => ((id ?? each) === each ? [`${borrower}:${index}`] : [])),
    readState: (reader) => readState(reader, morpho, ids),
  };
}

async function readState(reader: BlockReader, morpho: string, ids: string[]): Promise<MarketState> {
  const stored = await reader.readEach(ids, (id) => [
    { ...view(morpho, "idToMarketParams(bytes32)", id), words: 5 },
    { ...view(morpho, "market(bytes32)", id), words: 6 },
  ]);
  const found = stored.map(([paramWords, totalWords], index) => {
    if (paramWords.length !== 5 || totalWords.length !== 6) {
      throw wrongMarket(morpho, "does not answer as Morpho Blue does", "Give Morpho's own address, not a vault's.");
    }
    if (totalWords[4] === 0n) {
      const remedy = "Give the hash of the market's five parameters, as its CreateMarket event has it.";
      throw wrongMarket(morpho, `has no market with the id ${ids[index]}`, remedy);
    }
    const [loanToken, collateralToken, oracle, irm] = paramWords.slice(0, 4).map(toAddress);
    const params = { id: ids[index], loanToken, collateralToken, oracle, irm, lltv: paramWords[4] };
    return { params, rateRead: view(irm, BORROW_RATE, ...paramWords, ...totalWords), totalWords };
  });
  const priceOf = (oracle: string): Read => view(oracle, "price()");
  const answers = await reader.readEach(found, ({ params, rateRead }) => [
    priceOf(params.oracle),
    rateRead,
    view(params.loanToken, "decimals()"),
    view(params.collateralToken, "decimals()"),
  ]);
  const markets = found.map(({ params, totalWords: [, , assets, shares, updatedAt] }, index): MorphoMarket => {
    // A market with no model of interest names the zero address, which returns nothing.
    return { params, totals: { assets, shares }, rate: answers[index][1].at(0) ?? 0n, updatedAt: Number(updatedAt) };
  });
  const decimals = new Map(
    markets.flatMap(({ params }, index) => [
      [params.loanToken, answers[index][2].at(0)],
      [params.collateralToken, answers[index][3].at(0)],
    ]),
  );

  return {
    tokens: [...decimals].map(([address, count = 18n]) => ({ address, decimals: Number(count) })),
    sources: markets.map(({ params: { collateralToken, oracle } }, index) => ({
      token: collateralToken,
      address: oracle,
      read: { target: oracle, data: priceOf(oracle).data },
      price: answers[index][0].at(0) ?? 0n,
    })),
    filter: { address: [morpho], topics: [[...BORROWER_TOPIC.keys()], ids] },
    at: (prices, timestamp) => new MorphoValuation(markets, prices, timestamp),
    async readPositions(positionReader, keys) {
      const places = keys.map((key) => key.split(":"));
      const reads = places.map(([borrower, index]) => {
        return { ...view(morpho, "position(bytes32,address)", ids[Number(index)], borrower), words: 3 };
      });
      return (await positionReader.readAll(reads)).map(([, shares, collateral], at) => {
        const assets = [Number(places[at][1])];
        const holdings = { eMode: 0, collaterals: assets, debts: assets };
        return shares === 0n ? undefined : { key: keys[at], holdings, amounts: [collateral, shares] };
      });
    },
  };
}
