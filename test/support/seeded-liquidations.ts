// Seeded markets with Aave's exact rules and constant-product pools, and the best choice in each by brute force.
import { expect } from "chai";
import { toBeHex, ZeroAddress } from "ethers";
import type { Liquidation, Position } from "../../src/markets";
import { AaveValuation } from "../../src/markets/lending/aave-math";
import { chooseLiquidations, type LiquidationChoice, type LiquidationState } from "../../src/solver";
import { seeded } from "./faulty-proxy";

const RAY = 10n ** 27n;
const FEE = 0.9995;
const HOP_GAS = 100_000;
const SIZES = 12;
export const COSTS = { turn: 200_000, batch: 200_000, position: 330_000, token: 60_000, swap: 60_000 };
/** WETH, a dollar and a bitcoin. Each of the last two has a pool with WETH. */
const TOKENS = [
  { price: 2_000, decimals: 18, bonus: 10_500n },
  { price: 1, decimals: 6, bonus: 10_450n },
  { price: 60_000, decimals: 8, bonus: 10_750n },
].map((token, id) => ({ ...token, id, address: toBeHex(id + 1, 20) }));
const WETH = TOKENS[0].address;

type Reserves = Record<string, [weth: number, token: number]>;
type Taken = Pick<Liquidation, "collateral" | "debt" | "repaid" | "received"> & { position: Position };

/** Trades in one pool, moves its reserves, and gives the other side's amount. */
function trade(pools: Reserves, from: string, to: string, amount: number, buys: boolean): number {
  const pool = pools[from === WETH ? to : from];
  const [into, out] = from === WETH ? [0, 1] : [1, 0];
  if (buys && amount >= pool[out]) return NaN;
  const other = buys
    ? (pool[into] * amount) / (pool[out] - amount) / FEE
    : (pool[out] * amount * FEE) / (pool[into] + amount * FEE);
  pool[into] += buys ? other : amount;
  pool[out] -= buys ? amount : other;
  return other;
}

function pathOf(from: string, to: string): [string, string][] {
  if (from === to) return [];
  const hop = (a: string, b: string): [string, string] => [a, b];
  return from === WETH || to === WETH ? [hop(from, to)] : [hop(from, WETH), hop(WETH, to)];
}

function swap(pools: Reserves, from: string, to: string, amount: number, buys: boolean): number {
  const path = pathOf(from, to);
  return (buys ? path.reverse() : path).reduce((each, [a, b]) => trade(pools, a, b, each, buys), amount);
}

/** A market with so many positions under, whose pools, gas price and gas limit range from tight to roomy. */
export function seededLiquidations(seed: number, count = 4) {
  const random = seeded(seed);
  const units = (id: number, dollars: number) => (dollars / TOKENS[id].price) * 10 ** TOKENS[id].decimals;
  const reserves = TOKENS.map(({ id, address, decimals, bonus }) => ({
    ...{ id, token: address, unit: 10n ** BigInt(decimals), bonus, threshold: 8_300n, protocolFee: 1_000n },
    ...{ isOpen: true, graceUntil: 0, liquidity: RAY, updatedAt: 1 },
    ...{ supplyIndex: RAY, supplyRate: 0n, debtIndex: RAY, debtRate: 0n },
  }));
  const prices = TOKENS.map(({ price }) => BigInt(price) * 10n ** 8n);
  const valuation = new AaveValuation({ reserves, eModes: new Map(), inOutage: false }, prices, 1);
  const positions = Array.from({ length: count }, (_, index) => {
    const [dollars, health, kind] = [10 ** (3 + 2.7 * random()), 0.9 + random() / 10.1, Math.floor(random() * 5)];
    const collaterals = [[0], [2], [0, 2], [1], [0]][kind];
    const debts = [[1], [1], [1], [0], [0, 1]][kind];
    const amounts = [
      ...collaterals.map((id) => units(id, dollars / collaterals.length)),
      ...debts.map((id) => units(id, (dollars * 0.83) / health / debts.length)),
    ].map((amount) => BigInt(Math.round(amount)));
    const holdings = { eMode: 0, collaterals, debts };
    return valuation.toPosition({ key: toBeHex(0x100 + index, 20), holdings, amounts })!;
  });
  const depths = TOKENS.slice(1).map(({ id, address }) => [id, address, 10 ** (6 + 2 * random())] as const);
  const freshPools = (): Reserves =>
    Object.fromEntries(depths.map(([id, address, depth]) => [address, [units(0, depth), units(id, depth)]]));
  const gasPrice = [10n ** 7n, 10n ** 9n, 2n * 10n ** 10n][seed % 3];
  const gasLimit = [6_000_000n, 2_000_000n][Math.floor(random() * 2)];

  const state: LiquidationState = {
    ...{ weth: WETH, gasLimit, loanFeeBps: 5n, tokens: new Set(TOKENS.map(({ address }) => address)) },
    market: {
      liquidatable: () => positions,
      liquidate: (...args) => valuation.liquidate(...args),
      largest: (...args) => valuation.largest(...args),
    },
    route(request) {
      const { tokenIn, tokenOut } = request;
      const [buys, given] = "amountOut" in request ? [true, request.amountOut] : [false, request.amountIn];
      const [pools, path] = [freshPools(), pathOf(tokenIn, tokenOut)];
      const amounts = [Number(given)];
      for (const [from, to] of buys ? [...path].reverse() : path)
        amounts.push(trade(pools, from, to, amounts.at(-1)!, buys));
      if (!amounts.every((amount) => amount >= 1)) return undefined;
      const flow = (buys ? amounts.reverse() : amounts).map((amount) => BigInt(Math.round(amount)));
      const [amountIn, amountOut] = [flow[0], flow.at(-1)!];
      const hops = path.map(([from, to], at) => ({
        ...{ source: "seeded", tokenIn: from, tokenOut: to, amountIn: flow[at], amountOut: flow[at + 1] },
        gas: BigInt(HOP_GAS),
        pool: { kind: "uniswap-v2", address: from === WETH ? to : from, feeBps: 5 } as const,
      }));
      return { hops, amountIn, amountOut, gas: BigInt(HOP_GAS * hops.length) };
    },
  };

  /** Runs liquidations as the contract would, each pair in turn on pools that the earlier ones have moved. */
  function run(taken: Taken[]): { profit: number; gas: number; net: number } {
    const [pools, left] = [freshPools(), {} as Record<string, number>];
    let gas = COSTS.turn;
    for (const pair of new Set(taken.map(({ collateral, debt }) => collateral + debt))) {
      const batch = taken.filter(({ collateral, debt }) => collateral + debt === pair);
      const [{ collateral, debt }] = batch;
      const received = batch.reduce((sum, each) => sum + Number(each.received), 0);
      const owed = batch.reduce((sum, each) => sum + Number(each.repaid), 0) * 1.0005;
      const [token, gain] =
        debt === WETH
          ? [WETH, swap(pools, collateral, debt, received, false) - owed]
          : [collateral, received - swap(pools, collateral, debt, owed, true)];
      left[token] = (left[token] ?? 0) + (gain > 0 ? gain : NaN);
      gas += COSTS.batch + (collateral === debt ? 0 : COSTS.swap + HOP_GAS * pathOf(collateral, debt).length);
      for (const { position } of batch) {
        gas += COSTS.position + COSTS.token * (position.collaterals.length + position.debts.length - 2);
      }
    }
    let profit = 0;
    for (const [token, amount] of Object.entries(left)) {
      profit += swap(pools, token, WETH, amount, false);
      if (token !== WETH) gas += COSTS.swap + HOP_GAS;
    }
    return { profit, gas, net: profit - (gas - COSTS.turn) * Number(gasPrice) };
  }

  /** What a choice really leaves after gas. It fails if Aave would refuse any part. */
  function carryOut({ batches }: LiquidationChoice) {
    const now = new Map(positions.map((position) => [position.borrower, position]));
    const taken = batches.flatMap((batch) =>
      batch.targets.map(({ borrower, limit }) => {
        const position = now.get(borrower)!;
        const done = valuation.liquidate(position, batch, limit) as Liquidation;
        expect(done, `seed ${seed}`).not.to.have.property("refused");
        now.set(borrower, done.after);
        return { ...done, position };
      }),
    );
    return run(taken);
  }

  /** The best of every combination in which each position is left, or taken once in one of its pairs and sizes. */
  function bruteForce(): number {
    const options = positions.map((position) =>
      position.collaterals.flatMap(({ token: collateral }) =>
        position.debts.flatMap(({ token: debt }) => {
          const all = valuation.largest(position, { collateral, debt });
          if ("refused" in all) return [];
          // Sizes fall by a third each, so that they suit a small pool too.
          return Array.from({ length: SIZES }, (_, step) => BigInt(Math.ceil(Number(all.repaid) * (2 / 3) ** step)))
            .map((limit) => valuation.largest(position, { collateral, debt }, limit))
            .flatMap((part) => ("refused" in part ? [] : [{ ...part, position }]));
        }),
      ),
    );
    function best(index: number, taken: Taken[]): number {
      const { gas, net } = run(taken);
      // The bot signs a fifth more gas than it expects to use.
      if (gas * 1.2 > gasLimit && taken.length > 1) return 0;
      if (index === options.length) return net > 0 ? net : 0;
      return Math.max(best(index + 1, taken), ...options[index].map((each) => best(index + 1, [...taken, each])));
    }
    return best(0, []);
  }

  const auction = { bidToken: ZeroAddress, maxCharge: ({ gas = 0n }: { gas?: bigint }) => gas * gasPrice };
  return { state, auction, carryOut, bruteForce, choose: () => chooseLiquidations(auction, state, COSTS) };
}
