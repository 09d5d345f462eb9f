// SolverBase keeps its Atlas and owner private, and an `owner()` from Ownable can be another account. So the addresses
// in a solver's code are tried on `atlasSolverCall`, in calls, to see which get past each guard. Other guards tell nothing.
import { call, type CallResult } from "../chain/call";
import type { Rpc } from "../chain/ports";
import { getCode } from "../chain/reads";
import { checksummed, encodeCall, selectorOf, word } from "../protocol/encoding";
import { ZERO_ADDRESS } from "../protocol/operations";

const SOLVER_ENTRY = "atlasSolverCall(address,address,address,uint256,bytes,bytes)";
const NO_BYTES = { tail: word(0) };
const WRONG_ATLAS = selectorOf("InvalidEntry()");
const WRONG_SIGNER = ["InvalidCaller()", "NotOwner()"].map(selectorOf);
/** An immutable address, as it stands in code: PUSH32 and twelve zero bytes before it. */
const IMMUTABLE = /7f0{24}(?!0{16}|f{16})([\da-f]{40})/g;
const MAX_CANDIDATES = 16;
const PROBE_GAS = 300_000n;

/** Whom a solver admits: one Atlas as its caller, and an owner as the signer of its operations. */
export interface SolverBinding {
  atlas?: string;
  owner?: string;
}

/** Whether code has a solver's entry point. */
export function hasSolverEntry(code: string): boolean {
  return code.includes(`63${selectorOf(SOLVER_ENTRY).slice(2)}`);
}

/** Whether a solver takes bids from keys other than its owner's, as one that is built on the kit does. */
export async function hasBiddingKeys(rpc: Rpc, solver: string): Promise<boolean> {
  const { reverted, data } = await probe(rpc, solver, encodeCall("bidders()"));
  return !reverted && data !== "0x";
}

/** The guard, if any, that stops an operation signed by `owner` when `atlas` makes the call. */
export async function refusingGuard(
  rpc: Rpc,
  solver: string,
  { atlas, owner }: Required<SolverBinding>,
): Promise<keyof SolverBinding | undefined> {
  const data = encodeCall(SOLVER_ENTRY, owner, ZERO_ADDRESS, ZERO_ADDRESS, 0, NO_BYTES, NO_BYTES);
  const answer = await probe(rpc, solver, data, atlas);
  if (!answer.reverted) return undefined;
  if (answer.data === WRONG_ATLAS) return "atlas";
  return WRONG_SIGNER.includes(answer.data) ? "owner" : undefined;
}

/** The Atlas and the owner that a solver admits, as far as its guards show them. */
export async function probeSolver(rpc: Rpc, solver: string): Promise<SolverBinding> {
  const guard = (atlas: string): ReturnType<typeof refusingGuard> =>
    refusingGuard(rpc, solver, { atlas, owner: ZERO_ADDRESS });
  if ((await guard(ZERO_ADDRESS)) !== "atlas") return {};
  const atlas = await firstIn(await getCode(rpc, solver), async (one) => (await guard(one)) === "owner");
  return { atlas, owner: atlas && (await admittedOwner(rpc, solver, atlas)) };
}

/** The account that a solver takes operations from, if it refuses those of `owner`. */
export async function findOtherOwner(
  rpc: Rpc,
  solver: string,
  binding: Required<SolverBinding>,
): Promise<string | undefined> {
  if ((await refusingGuard(rpc, solver, binding)) !== "owner") return undefined;
  return admittedOwner(rpc, solver, binding.atlas);
}

async function admittedOwner(rpc: Rpc, solver: string, atlas: string): Promise<string | undefined> {
  const [declared, code] = await Promise.all([probe(rpc, solver, encodeCall("owner()")), getCode(rpc, solver)]);
  const admits = async (owner: string): Promise<boolean> => !(await refusingGuard(rpc, solver, { atlas, owner }));
  return firstIn(`7f${declared.data.slice(2, 66)} ${code}`, admits);
}

async function firstIn(code: string, passes: (address: string) => Promise<boolean>): Promise<string | undefined> {
  const found = new Set(Array.from(code.matchAll(IMMUTABLE), ([, digits]) => checksummed(`0x${digits}`)));
  for (const address of [...found].slice(0, MAX_CANDIDATES)) if (await passes(address)) return address;
  return undefined;
}

function probe(rpc: Rpc, to: string, data: string, from?: string): Promise<CallResult> {
  return call(rpc, { from, to, data, gasLimit: PROBE_GAS });
}
