import type { Amount, Asset } from "../intent";

/** The same text for an asset, whatever the letter case of its address. */
export function assetKey({ chainId, token }: Asset): string {
  return `${token.toLowerCase()} on chain ${chainId}`;
}

/** What is left of each asset once `costs` are taken from `gains`. Assets that cancel out are left out. */
export function net(gains: Amount[], costs: Amount[] = []): Amount[] {
  const totals = new Map<string, Amount>();
  const add = ({ chainId, token }: Asset, amount: bigint): void => {
    const key = assetKey({ chainId, token });
    totals.set(key, { chainId, token, amount: (totals.get(key)?.amount ?? 0n) + amount });
  };
  for (const gain of gains) add(gain, gain.amount);
  for (const cost of costs) add(cost, -cost.amount);
  return [...totals.values()].filter(({ amount }) => amount !== 0n);
}
