import { quoted } from "../../base/text";
import type { UserOperation } from "../../protocol/operations";
import { hashUserOperation } from "../actions/hash";
import type { SigningAccount } from "../actions/sign";
import type { CoreContext } from "../context";
import { toHex } from "../input";
import { assertRecord } from "./shapes";
import type { Hints, Plan } from "./types";

const TYPES = {
  Hints: [
    { name: "userOpHash", type: "bytes32" },
    { name: "hints", type: "Hint[]" },
  ],
  Hint: [
    { name: "key", type: "string" },
    { name: "value", type: "bytes" },
  ],
};

/**
 * A validator's signature of hints. It holds for this chain, the operation's module and this one user operation, so
 * the operation must be final, though it need not be signed yet.
 */
export async function signHints(
  context: CoreContext,
  userOp: UserOperation,
  hints: Hints,
  validator: SigningAccount,
): Promise<string> {
  const { chainId } = context.domain;
  const domain = { name: "AtlasObjective", version: "1", chainId, verifyingContract: userOp.control };
  const message = { userOpHash: hashUserOperation(context, userOp), hints: listHints(hints) };
  return validator.signTypedData({ domain, types: TYPES, primaryType: "Hints", message });
}

/** Hints in the order of their names, so that a validator and a solver need not list them alike. */
export function listHints(hints: Hints): Plan["hints"] {
  assertRecord(hints, "hints");
  return Object.keys(hints)
    .sort()
    .map((key) => ({ key, value: toHex(hints[key], `The hint ${quoted(key, 40)}`) }));
}
