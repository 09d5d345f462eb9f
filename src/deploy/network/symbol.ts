/** The chains whose native token is not ether, with their testnets. */
const CHAIN_IDS: Record<string, number[]> = {
  AVAX: [43113, 43114],
  BERA: [80069, 80094],
  BNB: [56, 97],
  CELO: [42220],
  HYPE: [998, 999],
  MNT: [5000],
  MON: [143, 10143],
  PLUME: [98866, 98867],
  POL: [137, 80002],
  S: [146],
  SEI: [1328, 1329],
  xDAI: [100],
};

/** The unit in which a chain's costs and bonds are printed. */
export function nativeSymbol(chainId: number): string {
  return Object.keys(CHAIN_IDS).find((symbol) => CHAIN_IDS[symbol].includes(chainId)) ?? "ETH";
}
