import { Contract, getAddress, id, type Provider, ZeroAddress } from "ethers";
import { ISolverContract__factory } from "../generated";
import { tryCall } from "../sdk/chain";
import { ask } from "./untrusted";

const SOLVER = ISolverContract__factory.createInterface();
const [WRONG_ATLAS, WRONG_OWNER] = ["InvalidEntry()", "InvalidCaller()"].map((error) => id(error).slice(0, 10));
/** An immutable address, as it stands in code: PUSH32 and twelve zero bytes before it. */
const IMMUTABLE = /7f0{24}(?!0{16}|f{16})([\da-f]{40})/g;
const MAX_CANDIDATES = 16;

/** Whom a solver admits: one Atlas as its caller, and one owner as the signer of its operations. */
export interface SolverBinding {
  atlas?: string;
  owner?: string;
}

/** Whether code has a solver's entry point. */
export function hasSolverEntry(code: string): boolean {
  return code.includes(`63${SOLVER.getFunction("atlasSolverCall").selector.slice(2)}`);
}

/** What a contract's `owner()` returns, if it has one. */
export function declaredOwner(provider: Provider, address: string): Promise<string | undefined> {
  return ask(new Contract(address, ["function owner() view returns (address)"], provider).owner() as Promise<string>);
}

/**
 * SolverBase keeps its Atlas and owner private, and an `owner()` from Ownable can be another account. So this tries the
 * addresses in its code on `atlasSolverCall`, in calls, and sees which get past each guard. Other guards tell nothing.
 */
export async function probeSolver(provider: Provider, solver: string): Promise<SolverBinding> {
  const refusal = async (from: string, signer: string): Promise<string> => {
    const data = SOLVER.encodeFunctionData("atlasSolverCall", [signer, ZeroAddress, ZeroAddress, 0, "0x", "0x"]);
    return (await tryCall(provider, { from, to: solver, data })).data;
  };
  const found = [...(await provider.getCode(solver)).matchAll(IMMUTABLE)].map(([, digits]) => getAddress(digits));
  const candidates = [...new Set(found)].slice(0, MAX_CANDIDATES);
  const first = async (passes: (candidate: string) => Promise<boolean>): Promise<string | undefined> => {
    for (const candidate of candidates) if (await passes(candidate)) return candidate;
    return undefined;
  };

  if ((await refusal(ZeroAddress, ZeroAddress)) !== WRONG_ATLAS) return {};
  const atlas = await first(async (candidate) => (await refusal(candidate, ZeroAddress)) === WRONG_OWNER);
  return {
    atlas,
    owner: atlas && (await first(async (candidate) => (await refusal(atlas, candidate)) !== WRONG_OWNER)),
  };
}
