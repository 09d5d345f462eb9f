import { parseUnits } from "ethers";
import { z } from "zod";
import { assetKey, net } from "./kit/amounts";
import { address, chainId, distinct, readOptions } from "../base/options";
import type { Amount, Asset } from "./intent";

/**
 * The value of a positive amount in your unit of account, such as dollars or ether, with 18 decimals.
 * Nothing stands for an asset without a price.
 */
export type Prices = (amount: Amount) => bigint | undefined | Promise<bigint | undefined>;

/** A total value, or the first asset that stood in its way. */
export type Valuation = bigint | { unpriced: Asset };

const table = z
  .array(
    z.object({
      chainId,
      token: address,
      decimals: z.int().min(0).max(77),
      price: z.string().regex(/^(?=.*[1-9])\d+(\.\d{1,18})?$/, 'Expected a positive decimal such as "2500.5"'),
    }),
  )
  .refine((rows) => distinct(rows.map(assetKey)), "An asset is listed twice");

/** Prices from a table. `price` is that of one whole token, as a decimal such as `"2500.5"`. */
export function fixedPrices(rows: (Asset & { decimals: number; price: string })[]): Prices {
  readOptions(table, rows, "fixedPrices");
  const rates = new Map(
    rows.map((row) => [assetKey(row), { price: parseUnits(row.price, 18), unit: 10n ** BigInt(row.decimals) }]),
  );
  return (amount) => {
    const rate = rates.get(assetKey(amount));
    return rate && (amount.amount * rate.price) / rate.unit;
  };
}

/** The value of `gains` less that of `costs`. */
export async function valueOf(prices: Prices | undefined, gains: Amount[], costs: Amount[] = []): Promise<Valuation> {
  const amounts = net(gains, costs);
  const values = await Promise.all(
    amounts.map(async (each) => prices?.({ ...each, amount: each.amount < 0n ? -each.amount : each.amount })),
  );
  let total = 0n;
  for (const [index, value] of values.entries()) {
    if (typeof value !== "bigint" || value < 0n) return { unpriced: amounts[index] };
    total += amounts[index].amount < 0n ? -value : value;
  }
  return total;
}
