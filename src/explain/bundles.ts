import {
  type Bundle,
  type DAppOperation,
  type SolverOperation,
  type UserOperation,
  ZERO_ADDRESS,
  ZERO_HASH,
} from "../protocol/operations";
import { blankSolverOperation, blankUserOperation } from "../protocol/blank";
import type { MetacallEvents } from "../protocol/events";
import type { SentMetacall } from "../core/result/types";
import { CALLS } from "./trace/calls";

/** The arguments of `metacall`. */
export type MetacallArguments = Pick<SentMetacall, "bundle" | "gasRefundBeneficiary">;

const MAX_EMBEDDED = 64;

/** Decodes a call to `metacall`. Undefined if it is another call, or malformed. */
export function decodeMetacall(input: string): MetacallArguments | undefined {
  const args = CALLS.metacall.args<[UserOperation, SolverOperation[], DAppOperation, string]>({ input });
  if (!args) return undefined;
  const [user, solverOps, dAppOp, gasRefundBeneficiary] = args;
  const limits = {
    dappGasLimit: BigInt(user.dappGasLimit),
    solverGasLimit: BigInt(user.solverGasLimit),
    bundlerSurchargeRate: BigInt(user.bundlerSurchargeRate),
  };
  return { bundle: { userOp: { ...user, ...limits }, solverOps, dAppOp }, gasRefundBeneficiary };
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
  const control = turns[0]?.dAppControl ?? ZERO_ADDRESS;
  const blank = blankSolverOperation(atlas);
  const hashes = { userOpHash: ZERO_HASH, callChainHash: ZERO_HASH, signature: "0x" };
  return {
    userOp: { ...blankUserOperation(atlas), from: summary?.user ?? ZERO_ADDRESS, control },
    solverOps: turns.map(({ solverTo, solverFrom, bidToken, bidAmount }) => ({
      ...blank,
      solver: solverTo,
      from: solverFrom,
      bidToken,
      bidAmount,
    })),
    dAppOp: { from: ZERO_ADDRESS, to: atlas, nonce: 0n, deadline: 0n, control, bundler: ZERO_ADDRESS, ...hashes },
  };
}

/** The gas that a transaction spends before its first instruction. */
export function intrinsicGas(data: string): bigint {
  return BigInt(Buffer.from(data.slice(2), "hex").reduce((gas, byte) => gas + (byte ? 16 : 4), 21_000));
}
