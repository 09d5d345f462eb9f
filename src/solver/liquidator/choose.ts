import { ceilDiv, min } from "../../base/bigint";
import { encodeRoute, type LiquidationPair } from "../../markets";
import { ZERO_ADDRESS } from "../../protocol/operations";
import type { Skip } from "../intent";
import type { AtlasAuction } from "../venues/atlas/types";
import { type Candidate, Candidates } from "./candidates";
import { overheadGas, type Search, searchBest } from "./search";
import type { LiquidationBatch, LiquidationChoice, LiquidationState, LiquidatorCosts } from "./types";

/** The signed gas over the estimate. */
const GAS_HEADROOM = 1.2;
const SAMPLE_GAS = 1_000_000n;
const NO_ROUTE: Skip = { skip: "no-route" };

/**
 * The positions, pairs and sizes that leave the most after gas, within the gas limit. It makes no request. It skips with
 * `bid-token` unless bids are in ether or WETH, with `no-position` if none is under, and with `unprofitable` if none pays.
 * @example const choice = chooseLiquidations(auction, state, { turn: 200_000, batch: 150_000, position: 400_000 });
 */
export function chooseLiquidations(
  auction: Pick<AtlasAuction, "bidToken" | "maxCharge">,
  state: LiquidationState,
  costs: LiquidatorCosts,
): LiquidationChoice | Skip {
  if (![ZERO_ADDRESS, state.weth].includes(auction.bidToken.toLowerCase())) return { skip: "bid-token" };
  const positions = state.market.liquidatable();
  if (positions.length === 0) return { skip: "no-position" };

  // The difference has the surcharges in it, and leaves out what every bid pays.
  const charge = (gas: bigint): bigint => auction.maxCharge({ data: "0x", gas });
  const gasPrice = (charge(2n * SAMPLE_GAS) - charge(SAMPLE_GAS)) / SAMPLE_GAS;
  const source = new Candidates(state, costs, gasPrice);
  const candidates = positions.flatMap((position) => source.of(position));
  const budget = { costs, gas: Number(state.gasLimit) / GAS_HEADROOM - costs.turn, gasPrice: Number(gasPrice) };
  const search = searchBest(source, budget, candidates);
  if (search.groups.size > 0) return quote(search, state, costs, gasPrice);
  const detail = `${positions.length} under, but none in tokens that the bot trades pays for its swaps and gas`;
  return { skip: "unprofitable", detail };
}

/** Finds the routes for the very amounts that were picked, and the profit by those. */
function quote(
  search: Search,
  state: LiquidationState,
  costs: LiquidatorCosts,
  price: bigint,
): LiquidationChoice | Skip {
  const { weth } = state;
  const batches: LiquidationBatch[] = [];
  const left = new Map<string, bigint>();
  const keep = (token: string, amount: bigint): unknown => left.set(token, (left.get(token) ?? 0n) + amount);
  let gas = costs.turn;

  for (const [{ pair }, { picks }] of search.groups) {
    const { collateral: tokenIn, debt: tokenOut } = pair;
    const total = (amountOf: (pick: Candidate) => bigint): bigint =>
      picks.reduce((sum, pick) => sum + amountOf(pick), 0n);
    const received = total(({ liquidation }) => liquidation.received);
    const fee = ceilDiv(total(({ limit }) => limit) * state.loanFeeBps, 10_000n);
    const owed = total(({ liquidation }) => liquidation.repaid) + fee;

    // A route that runs once for each position costs its gas that often, which makes a split worth less.
    const gasPrice = price * BigInt(costs.swapsEachPosition ? picks.length : 1);
    const side = tokenOut === weth ? { amountIn: received } : { amountOut: owed };
    const route = tokenIn === tokenOut ? undefined : state.route({ tokenIn, tokenOut, gasPrice, ...side });
    if (tokenIn === tokenOut) keep(tokenIn, received - owed);
    else if (!route) return NO_ROUTE;
    else if (tokenOut === weth) keep(weth, route.amountOut - owed);
    else keep(tokenIn, received - route.amountIn);

    const own = toBatches(pair, picks, route ? encodeRoute(route) : "0x");
    batches.push(...own);
    gas += overheadGas(costs, Number(route?.gas ?? 0n), 0, picks.length) + (own.length - 1) * costs.batch;
    gas += picks.reduce((sum, pick) => sum + pick.gas, 0);
  }

  const sales: LiquidationChoice["sales"] = [];
  let profit = (left.get(weth) ?? 0n) - BigInt(Math.ceil(search.crossImpact));
  for (const [token, amountIn] of left) {
    if (token === weth || amountIn <= 0n) continue;
    const route = state.route({ tokenIn: token, tokenOut: weth, amountIn, gasPrice: price });
    if (!route) return NO_ROUTE;
    sales.push({ token, route: encodeRoute(route) });
    profit += route.amountOut;
    gas += Number(route.gas) + (costs.swap ?? 0);
  }
  return { batches, sales, profit, gas: min(state.gasLimit, BigInt(Math.ceil(gas * GAS_HEADROOM))) };
}

/** Several of Morpho's markets can have the same pair. */
function toBatches(pair: LiquidationPair, picks: readonly Candidate[], route: string): LiquidationBatch[] {
  const byMarket = new Map<string | undefined, LiquidationBatch>();
  for (const { position, limit } of picks) {
    const { market, borrower } = position;
    const batch = byMarket.get(market?.id) ?? { ...pair, market, targets: [], route };
    batch.targets.push({ borrower, limit });
    byMarket.set(market?.id, batch);
  }
  return [...byMarket.values()];
}
