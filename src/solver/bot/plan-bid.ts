import { check, integer } from "../../base/input";
import { ZERO_ADDRESS } from "../../protocol/operations";
import type { Plan, Skip } from "../intent";
import type { AtlasAuction, AtlasBid } from "../venues/atlas/types";

/** A call to the solver's strategy, and the ether or WETH that it earns before gas and the bid. */
export interface Trade extends Pick<AtlasBid, "data" | "value" | "gas"> {
  profit: bigint;
}

const PERCENT = integer(0, 100);

/**
 * A plan that bids a percentage of a trade's profit after the most that gas can cost, or the skip `gas`. It signs that
 * cost as the minimum profit, so no win loses money. It makes no request, and the bid token must be ether or WETH.
 * @example return planBid(auction, { data, profit }, config.bidPercent);
 */
export function planBid(
  auction: Pick<AtlasAuction, "chainId" | "maxCharge">,
  { profit, ...call }: Trade,
  bidPercent: number,
): Plan<AtlasBid> | Skip {
  const percent = BigInt(check(PERCENT, bidPercent, "bidPercent"));
  const charge = auction.maxCharge({ ...call, limits: { minProfit: 0n } });
  if (profit <= charge) return { skip: "gas" };
  return {
    action: { ...call, bidAmount: ((profit - charge) * percent) / 100n, limits: { minProfit: charge } },
    gains: [{ chainId: Number(auction.chainId), token: ZERO_ADDRESS, amount: profit }],
    costs: [],
  };
}
