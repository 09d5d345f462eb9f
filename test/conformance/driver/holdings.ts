import type { Chain } from "./chain";
import { SOLVERS } from "./roles";

/** Everything that a metacall may move. */
export interface Holdings {
  /** Balances and counters that do not depend on gas use, in the order of the recording. */
  exact: Map<string, bigint>;
  /** By solver, bonded and unbonding together. */
  bonds: Record<string, bigint>;
  /** Atlas's balance, less all that it owes. */
  surplus: bigint;
}

/** Reads the holdings in the latest block. */
export async function readHoldings(chain: Chain): Promise<Holdings> {
  const amount = async (to: string, method: string, ...holders: string[]): Promise<bigint> =>
    (await chain.read(to, method, ...holders.map((role) => chain.roles.address(role))))[0];
  const exact = new Map<string, bigint>();
  const noteToken = async (role: string) => exact.set(`${role} token`, await amount("token", "balanceOf", role));
  const noteNative = async (role: string) => exact.set(`${role} native`, await chain.balance(role));

  await noteToken("user");
  for (const role of ["control", "environment", "dapp"]) {
    await noteToken(role);
    await noteNative(role);
  }
  for (const index of SOLVERS.keys()) await noteToken(`contract${index}`);
  await noteNative("user");

  const bonds: Holdings["bonds"] = {};
  for (const solver of SOLVERS) {
    const { bonded, auctionWins, auctionFails } = await chain.read("atlas", "accessData", chain.roles.address(solver));
    exact.set(`${solver} wins`, auctionWins).set(`${solver} fails`, auctionFails);
    bonds[solver] = bonded + (await amount("atlas", "balanceOfUnbonding", solver));
  }

  let surplus = await chain.balance("atlas");
  for (const debt of ["totalSupply", "bondedTotalSupply", "cumulativeSurcharge"])
    surplus -= await amount("atlas", debt);
  return { exact, bonds, surplus };
}

/** The exact holdings that moved, without the native balance of the sender, which pays for gas. */
export function changesBetween(before: Holdings, after: Holdings, sender: string): Record<string, string> {
  const changes: Record<string, string> = {};
  for (const [name, was] of before.exact) {
    const change = after.exact.get(name)! - was;
    if (change !== 0n && name !== `${sender} native`) changes[name] = String(change);
  }
  return changes;
}
