import path from "node:path";

/** The folder of an auctioneer's journal and books, unless it is given another. */
export function dataFolder(root: string, chainId: number): string {
  return path.join(root, ".atlas", "auctioneer", String(chainId));
}
