import { getBytes, type Result, ZeroAddress, ZeroHash } from "ethers";
import type { Bundle, DAppOperation, SolverOperation, UserOperation } from "../protocol/operations";
import { blankSolverOperation, blankUserOperation } from "../protocol/blank";
import type { MetacallEvents } from "../protocol/events";
import type { SentMetacall } from "../core/result/types";
import { CALLS } from "./trace/calls";

/** The arguments of `metacall`. */
export type MetacallArguments = Pick<SentMetacall, "bundle" | "gasRefundBeneficiary">;

const MAX_EMBEDDED = 64;

/** Decodes a call to `metacall`. Undefined if it is another call, or malformed. */
export function decodeMetacall(input: string): MetacallArguments | undefined {
  return CALLS.metacall.args({ input }, (args) => {
    const [user, solvers, dApp, gasRefundBeneficiary] = args.toArray() as [Result, Result[], Result, string];
    const userOp = user.toObject() as UserOperation;
    const bundle: Bundle = {
      userOp: { ...userOp, callConfig: Number(userOp.callConfig) },
      solverOps: Array.from(solvers, (op) => op.toObject() as SolverOperation),
      dAppOp: dApp.toObject() as DAppOperation,
    };
    return { bundle, gasRefundBeneficiary };
  });
}

/** The metacalls that lie whole inside calldata, as they do in a call to a forwarder or a multicall. */
export function embeddedMetacalls(input: string): MetacallArguments[] {
  const found: MetacallArguments[] = [];
  const selector = CALLS.metacall.selector.slice(2);
  let at = input.indexOf(selector);
  for (let tries = 0; at >= 0 && tries < MAX_EMBEDDED; at = input.indexOf(selector, at + 1), tries++) {
    const decoded = at % 2 === 0 ? decodeMetacall(`0x${input.slice(at)}`) : undefined;
    if (decoded) found.push(decoded);
  }
  return found;
}

/** As much of a bundle as its events show. All else is blank. */
export function bundleFromEvents(atlas: string, { summary, turns }: MetacallEvents): Bundle {
  const control = turns[0]?.dAppControl ?? ZeroAddress;
  const blank = blankSolverOperation(atlas);
  const hashes = { userOpHash: ZeroHash, callChainHash: ZeroHash, signature: "0x" };
  return {
    userOp: { ...blankUserOperation(atlas), from: summary?.user ?? ZeroAddress, control },
    solverOps: turns.map(({ solverTo, solverFrom, bidToken, bidAmount }) => ({
      ...blank,
      solver: solverTo,
      from: solverFrom,
      bidToken,
      bidAmount,
    })),
    dAppOp: { from: ZeroAddress, to: atlas, nonce: 0n, deadline: 0n, control, bundler: ZeroAddress, ...hashes },
  };
}

/** The gas that a transaction spends before its first instruction. */
export function intrinsicGas(data: string): bigint {
  return BigInt(getBytes(data).reduce((gas, byte) => gas + (byte ? 16 : 4), 21_000));
}
