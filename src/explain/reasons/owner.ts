import { getAddress, id, type Provider, ZeroAddress } from "ethers";
import { ISolverContract__factory } from "../../generated";
import type { SolverOperation } from "../../protocol/operations";
import { tryCall } from "../../sdk/chain";

const SOLVER = ISolverContract__factory.createInterface();
const REFUSALS = ["InvalidCaller()", "NotOwner()"].map((error) => id(error).slice(0, 10));
const OWNER = id("owner()").slice(0, 10);
const MAX_CANDIDATES = 16;

/**
 * The account that a solver takes operations from, if it refuses this operation's. `SolverBase` has no getter, but
 * its owner is an immutable, so each address in its code is tried until one is let in.
 */
export async function findOtherOwner(
  provider: Provider,
  atlas: string,
  { solver, from }: SolverOperation,
  code: string,
): Promise<string | undefined> {
  const refuses = async (account: string): Promise<boolean> => {
    const data = SOLVER.encodeFunctionData("atlasSolverCall", [account, ZeroAddress, ZeroAddress, 0, "0x", "0x"]);
    const answer = await tryCall(provider, { from: atlas, to: solver, data, gasLimit: 300_000 });
    return answer.reverted && REFUSALS.includes(answer.data);
  };
  if (!(await refuses(from))) return undefined;

  const { data: stored } = await tryCall(provider, { to: solver, data: OWNER, gasLimit: 100_000 });
  const pushed = `7f${stored.slice(2, 66)}${code}`.matchAll(/7f0{24}([\da-f]{40})/g);
  const candidates = [...new Set(Array.from(pushed, ([, address]) => getAddress(address)))];
  for (const candidate of candidates.slice(0, MAX_CANDIDATES)) if (!(await refuses(candidate))) return candidate;
  return undefined;
}
