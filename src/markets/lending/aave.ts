import { warnOnce } from "../../base/warn";
import { type AaveReserve, type AaveRules, AaveValuation } from "./aave-math";
import {
  addressIn,
  type LendingAdapter,
  type MarketState,
  type PriceSource,
  type ScaledPosition,
  topicOf,
  wrongMarket,
} from "./adapter";
import { type BlockReader, toAddress, view } from "./block-reader";

/** The `POOL_REVISION` of Aave 3.6. */
const KNOWN_REVISION = 10n;
const MAX_RESERVES = 128n;
const RESERVE_WORDS = 15;
const BORROW = topicOf("Borrow(address,address,address,uint256,uint8,uint256,uint16)");
/** For each event, the topics that name a user whose position it changes. */
const USER_TOPICS = new Map<string, number[]>([
  [BORROW, [2]],
  [topicOf("Supply(address,address,address,uint256,uint16)"), [2]],
  [topicOf("Withdraw(address,address,address,uint256)"), [2]],
  [topicOf("Repay(address,address,address,uint256,bool)"), [2]],
  [topicOf("LiquidationCall(address,address,address,uint256,uint256,address,bool)"), [3]],
  [topicOf("ReserveUsedAsCollateralEnabled(address,address)"), [2]],
  [topicOf("ReserveUsedAsCollateralDisabled(address,address)"), [2]],
  [topicOf("UserEModeSet(address,uint8)"), [1]],
  // An aToken's own event, since collateral can change hands with none from the pool.
  [topicOf("BalanceTransfer(address,address,uint256,uint256)"), [1, 2]],
]);

interface Reserve extends AaveReserve {
  decimals: number;
  aToken: string;
  debtToken: string;
  source: PriceSource;
}

/** The pool of an Aave 3.6. */
export function aaveAdapter(pool: string): LendingAdapter {
  return {
    borrowFilter: { address: pool, topics: [BORROW] },
    keysIn: ({ topics }) => (USER_TOPICS.get(topics[0]) ?? []).map((index) => addressIn(topics[index])),
    keysOf: (borrower) => [borrower],
    readState: (reader, eModes) => readState(reader, pool, eModes),
  };
}

async function readState(reader: BlockReader, pool: string, eModes: readonly number[]): Promise<MarketState> {
  const [[provider], [count], [revision], deficit] = await reader.read([
    view(pool, "ADDRESSES_PROVIDER()"),
    view(pool, "getReservesCount()"),
    view(pool, "POOL_REVISION()"),
    view(pool, "getReserveDeficit(address)", 0),
  ]);
  if (provider === undefined || revision === undefined) throw notAPool(pool);
  if (deficit.length === 0 || !(count <= MAX_RESERVES)) {
    throw wrongMarket(pool, "is older than Aave 3.3, and liquidates by other rules", "Use a pool of Aave 3.6.");
  }
  if (revision !== KNOWN_REVISION) {
    warnOnce(
      `The Aave pool ${pool} has revision ${revision}, not 3.6's ${KNOWN_REVISION}. Amounts may be off by its rounding.`,
    );
  }
  const [[oracle], [sentinel = 0n], ...assets] = await reader.read([
    view(toAddress(provider), "getPriceOracle()"),
    view(toAddress(provider), "getPriceOracleSentinel()"),
    ...Array.from({ length: Number(count) }, (_, id) => view(pool, "getReserveAddressById(uint16)", id)),
  ]);
  if (!oracle) throw notAPool(pool);
  // A dropped reserve leaves a gap among the ids.
  const tokens = assets.flatMap(([asset]) => (asset ? [toAddress(asset)] : []));
  const reserves = await readReserves(reader, pool, toAddress(oracle), tokens);
  const [[allowed] = []] = await reader.read(sentinel ? [view(toAddress(sentinel), "isLiquidationAllowed()")] : []);
  const rules: AaveRules = { reserves, eModes: await readEModes(reader, pool, eModes), inOutage: allowed === 0n };
  return {
    tokens: reserves.map(({ token, decimals }) => ({ address: token, decimals })),
    sources: reserves.map(({ source }) => source),
    filter: { address: [pool, ...reserves.map(({ aToken }) => aToken)], topics: [[...USER_TOPICS.keys()]] },
    at: (prices, timestamp) => new AaveValuation(rules, prices, timestamp),
    readPositions: (positionReader, keys) => readPositions(positionReader, pool, reserves, keys),
  };
}

function notAPool(pool: string): Error {
  const remedy = "Give the pool's own address, as getPool() of Aave's addresses provider has it.";
  return wrongMarket(pool, "does not answer as an Aave pool does", remedy);
}

async function readReserves(reader: BlockReader, pool: string, oracle: string, tokens: string[]): Promise<Reserve[]> {
  const priceOf = (token: string): { to: string; data: string } => view(oracle, "getAssetPrice(address)", token);
  const answers = await reader.readEach(tokens, (token) => [
    { ...view(pool, "getReserveData(address)", token), words: RESERVE_WORDS },
    view(pool, "getLiquidationGracePeriod(address)", token),
    view(pool, "getVirtualUnderlyingBalance(address)", token),
    view(oracle, "getSourceOfAsset(address)", token),
    priceOf(token),
  ]);
  return answers.map(([data, [graceUntil = 0n], [liquidity = 0n], [source = 0n], [price = 0n]], index): Reserve => {
    if (data.length < RESERVE_WORDS) throw notAPool(pool);
    const token = tokens[index];
    const [configuration, supplyIndex, supplyRate, debtIndex, debtRate, , updatedAt, id, aToken, , debtToken] = data;
    const bits = (start: number, count: number): bigint => BigInt.asUintN(count, configuration >> BigInt(start));
    const [isActive, isFrozen, isPaused] = [56, 57, 60].map((bit) => bits(bit, 1) === 1n);
    const read = { target: oracle, data: priceOf(token).data };
    return {
      id: Number(id),
      token,
      decimals: Number(bits(48, 8)),
      unit: 10n ** bits(48, 8),
      threshold: bits(16, 16),
      bonus: bits(32, 16),
      protocolFee: bits(152, 16),
      isOpen: isActive && !isPaused,
      graceUntil: Number(graceUntil),
      liquidity,
      supplyIndex,
      supplyRate,
      debtIndex,
      debtRate,
      updatedAt: Number(updatedAt),
      aToken: toAddress(aToken),
      debtToken: toAddress(debtToken),
      source: { token, address: toAddress(source), read, price, retired: !isActive || isFrozen || isPaused },
    };
  });
}

async function readEModes(reader: BlockReader, pool: string, ids: readonly number[]): Promise<AaveRules["eModes"]> {
  const answers = await reader.readEach(ids, (id) => [
    { ...view(pool, "getEModeCategoryCollateralConfig(uint8)", id), words: 3 },
    view(pool, "getEModeCategoryCollateralBitmap(uint8)", id),
  ]);
  return new Map(
    answers.map(([[, threshold, bonus], [collaterals = 0n]], index) => [ids[index], { threshold, bonus, collaterals }]),
  );
}

async function readPositions(
  reader: BlockReader,
  pool: string,
  reserves: readonly Reserve[],
  users: readonly string[],
): Promise<(ScaledPosition | undefined)[]> {
  const configurations = await reader.readAll(users.map((user) => view(pool, "getUserConfiguration(address)", user)));
  const held = users.map((user, index) => {
    const flagged = (offset: number): Reserve[] =>
      reserves.filter(({ id }) => (configurations[index][0] >> BigInt(2 * id + offset)) & 1n);
    const [debts, collaterals] = [flagged(0), flagged(1)];
    const tokens = [...collaterals.map(({ aToken }) => aToken), ...debts.map(({ debtToken }) => debtToken)];
    const balances = tokens.map((token) => view(token, "scaledBalanceOf(address)", user));
    return { collaterals, debts, reads: debts.length ? [view(pool, "getUserEMode(address)", user), ...balances] : [] };
  });
  const answers = (await reader.readAll(held.flatMap(({ reads }) => reads))).map(([value]) => value);
  let next = 0;
  return held.map(({ collaterals, debts, reads }, index) => {
    if (reads.length === 0) return undefined;
    const [eMode, ...amounts] = answers.slice(next, (next += reads.length));
    const ids = { collaterals: collaterals.map(({ id }) => id), debts: debts.map(({ id }) => id) };
    return { key: users[index], holdings: { eMode: Number(eMode), ...ids }, amounts };
  });
}
