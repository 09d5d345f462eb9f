import type { Liquidation, LiquidationPair, Position } from "../../markets";
import { PairPricing } from "./pair-pricing";
import type { LiquidationState, LiquidatorCosts } from "./types";

/** A limit that is meant to take all has this part on top, for the interest until the bid's block. */
const INTEREST_MARGIN = 1_000n;

/** One way to liquidate one position. */
export interface Candidate {
  position: Position;
  liquidation: Liquidation;
  pricing: PairPricing;
  /** The same for all that trade one pair at one bonus. */
  kind: string;
  /** The most to repay on chain. */
  limit: bigint;
  received: number;
  repaid: number;
  gas: number;
  /** Whether a smaller part of it may still be tried. */
  resizable: boolean;
}

/** Lists the ways to liquidate positions, at one set of prices. */
export class Candidates {
  readonly #pricings = new Map<string, PairPricing>();

  constructor(
    private readonly state: LiquidationState,
    private readonly costs: LiquidatorCosts,
    private readonly gasPrice: bigint,
  ) {}

  /** The largest liquidation of each pair of a position's tokens that the bot trades. */
  of(position: Position): Candidate[] {
    const { tokens, market } = this.state;
    const found: Candidate[] = [];
    for (const { token: collateral } of position.collaterals) {
      for (const { token: debt } of position.debts) {
        if (!tokens.has(collateral) || !tokens.has(debt)) continue;
        const pair = { collateral, debt };
        const all = market.liquidate(position, pair);
        // The market clamps a larger amount. But a size that just avoids dust has to be exact.
        if ("refused" in all) found.push(...this.sized(position, pair));
        else found.push(this.#toCandidate(position, all, all.repaid + all.repaid / INTEREST_MARGIN + 1n));
      }
    }
    return found;
  }

  /** The largest liquidation of a pair that repays at most `limit`, if the market takes one. */
  sized(position: Position, pair: LiquidationPair, limit?: bigint): Candidate[] {
    const found = this.state.market.largest(position, pair, limit);
    if ("refused" in found) return [];
    return [{ ...this.#toCandidate(position, found, found.repaid), resizable: limit === undefined }];
  }

  #toCandidate(position: Position, liquidation: Liquidation, limit: bigint): Candidate {
    const { collateral, debt, received, repaid } = liquidation;
    const pricing =
      this.#pricings.get(collateral + debt) ?? new PairPricing({ collateral, debt }, this.state, this.gasPrice);
    this.#pricings.set(collateral + debt, pricing);
    const furtherTokens = position.collaterals.length + position.debts.length - 2;
    const gas = this.costs.position + furtherTokens * (this.costs.token ?? 0);
    const amounts = { received: Number(received), repaid: Number(repaid) };
    const kind = collateral + debt + (amounts.received / amounts.repaid).toPrecision(4);
    return { position, liquidation, pricing, kind, limit, gas, resizable: true, ...amounts };
  }
}

/** Whether two are states of the same position. */
export function isSamePosition(a: Position, b: Position): boolean {
  return a.borrower === b.borrower && a.market?.id === b.market?.id;
}
