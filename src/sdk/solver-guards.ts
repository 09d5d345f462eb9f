// SolverBase keeps its Atlas and owner private, and an `owner()` from Ownable can be another account. So the addresses
// in a solver's code are tried on `atlasSolverCall`, in calls, to see which get past each guard. Other guards tell nothing.
import { getAddress, id, type Provider, ZeroAddress } from "ethers";
import { ISolverContract__factory } from "../generated";
import { tryCall } from "./chain";

const SOLVER = ISolverContract__factory.createInterface();
const selector = (signature: string): string => id(signature).slice(0, 10);
const WRONG_ATLAS = selector("InvalidEntry()");
const WRONG_OWNER = ["InvalidCaller()", "NotOwner()"].map(selector);
/** An immutable address, as it stands in code: PUSH32 and twelve zero bytes before it. */
const IMMUTABLE = /7f0{24}(?!0{16}|f{16})([\da-f]{40})/g;
const MAX_CANDIDATES = 16;
const PROBE_GAS = 300_000;

/** Whom a solver admits: one Atlas as its caller, and one owner as the signer of its operations. */
export interface SolverBinding {
  atlas?: string;
  owner?: string;
}

/** Whether code has a solver's entry point. */
export function hasSolverEntry(code: string): boolean {
  return code.includes(`63${SOLVER.getFunction("atlasSolverCall").selector.slice(2)}`);
}

/** Whether a solver takes bids from keys other than its owner's, as one that is built on the kit does. */
export async function hasBiddingKeys(provider: Provider, solver: string): Promise<boolean> {
  const { reverted, data } = await tryCall(provider, { to: solver, data: selector("bidders()"), gasLimit: PROBE_GAS });
  return !reverted && data !== "0x";
}

/** The guard, if any, that stops an operation of `owner` when `atlas` makes the call. */
export async function refusingGuard(
  provider: Provider,
  solver: string,
  { atlas, owner }: Required<SolverBinding>,
): Promise<keyof SolverBinding | undefined> {
  const data = SOLVER.encodeFunctionData("atlasSolverCall", [owner, ZeroAddress, ZeroAddress, 0, "0x", "0x"]);
  const answer = await tryCall(provider, { from: atlas, to: solver, data, gasLimit: PROBE_GAS });
  if (!answer.reverted) return undefined;
  return answer.data === WRONG_ATLAS ? "atlas" : WRONG_OWNER.includes(answer.data) ? "owner" : undefined;
}

/** The Atlas and the owner that a solver admits, as far as its guards show them. */
export async function probeSolver(provider: Provider, solver: string): Promise<SolverBinding> {
  const guard = (atlas: string): ReturnType<typeof refusingGuard> =>
    refusingGuard(provider, solver, { atlas, owner: ZeroAddress });
  if ((await guard(ZeroAddress)) !== "atlas") return {};
  const atlas = await firstIn(await provider.getCode(solver), async (one) => (await guard(one)) === "owner");
  return { atlas, owner: atlas && (await admittedOwner(provider, solver, atlas)) };
}

/** The account that a solver takes operations from, if it refuses those of `owner`. */
export async function findOtherOwner(
  provider: Provider,
  solver: string,
  binding: Required<SolverBinding>,
): Promise<string | undefined> {
  if ((await refusingGuard(provider, solver, binding)) !== "owner") return undefined;
  return admittedOwner(provider, solver, binding.atlas);
}

async function admittedOwner(provider: Provider, solver: string, atlas: string): Promise<string | undefined> {
  const [declared, code] = await Promise.all([
    tryCall(provider, { to: solver, data: selector("owner()"), gasLimit: PROBE_GAS }),
    provider.getCode(solver),
  ]);
  const admits = async (owner: string): Promise<boolean> => !(await refusingGuard(provider, solver, { atlas, owner }));
  return firstIn(`7f${declared.data.slice(2, 66)} ${code}`, admits);
}

async function firstIn(code: string, passes: (address: string) => Promise<boolean>): Promise<string | undefined> {
  const found = new Set(Array.from(code.matchAll(IMMUTABLE), ([, digits]) => getAddress(digits)));
  for (const address of [...found].slice(0, MAX_CANDIDATES)) if (await passes(address)) return address;
  return undefined;
}
