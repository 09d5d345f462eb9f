import { type OperationType, SIGNED_FIELDS } from "../protocol/operations";
import { type SigningAccount, signUnchecked } from "../core/actions/sign";
import type { CoreContext } from "../core/context";
import { toAddress, toHex, toUint } from "../core/input";
import { assertKnown } from "./bid";

/** The fields that a test replaces, checked and in the form that operations use. */
export async function readOverrides<Operation>(
  type: OperationType,
  given: Partial<Operation> = {},
): Promise<Partial<Operation>> {
  const fields = [...SIGNED_FIELDS[type], { name: "signature", type: "bytes" }];
  assertKnown(
    Object.keys(given),
    fields.map(({ name }) => name),
    `a field of ${type}`,
  );
  const overrides: Record<string, unknown> = {};
  for (const { name, type: kind } of fields) {
    const value = (given as Record<string, string | undefined>)[name];
    const label = `${type}.${name}`;
    if (value === undefined) continue;
    if (kind === "address") overrides[name] = await toAddress(value, label);
    else if (kind.startsWith("bytes")) overrides[name] = toHex(value, label);
    else overrides[name] = toUint(value, label, Number(kind.slice("uint".length)));
  }
  if ("callConfig" in overrides) overrides.callConfig = Number(overrides.callConfig);
  return overrides as Partial<Operation>;
}

/** Applies the overrides and then signs, so that the changed field is the only thing wrong. */
export async function signWithOverrides<Operation extends { signature: string }>(
  context: CoreContext,
  type: OperationType,
  operation: Operation,
  overrides: Partial<Operation>,
  signer: SigningAccount,
): Promise<Operation> {
  const changed = { ...operation, ...overrides };
  return overrides.signature === undefined ? signUnchecked(context, type, changed, signer) : changed;
}
