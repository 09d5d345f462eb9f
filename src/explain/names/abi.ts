import { decode } from "ox/AbiParameters";
import type { AbiEntry } from "../../core/contract";
import { hashText } from "../../protocol/encoding";
import { signatureOf } from "../../protocol/revert";

/** A parameter whose type is one of the ABI's, in its canonical spelling. */
export interface FragmentParameter {
  name: string;
  type: string;
  indexed: boolean;
  components?: FragmentParameter[];
}

/** An error, an event or a function that data can be decoded by. */
export interface AbiFragment {
  type: string;
  name: string;
  inputs: FragmentParameter[];
  /** For an event, its whole first topic. */
  selector: string;
}

const ABI_TYPE = /^(address|bool|string|bytes\d{0,2}|u?int\d{1,3}|tuple)(\[\d*\])*$/;
// Contracts share most of their entries, and hashing a signature is slow.
const fragments = new Map<string, AbiFragment | undefined>();

/** An entry as a fragment. Undefined for a constructor and its like, and for a library's types that are not the ABI's. */
export function toFragment(entry: AbiEntry): AbiFragment | undefined {
  const { type, name, inputs = [] } = entry ?? {};
  if (!["error", "event", "function"].includes(type) || typeof name !== "string") return undefined;
  const key = JSON.stringify([type, name, inputs]);
  if (!fragments.has(key)) {
    const parameters = toParameters(inputs, type === "event");
    const hash = parameters && `0x${hashText(signatureOf({ name, inputs: parameters }))}`;
    const selector = type === "event" ? hash : hash?.slice(0, 10);
    fragments.set(key, parameters && { type, name, inputs: parameters, selector: selector! });
  }
  return fragments.get(key);
}

/** The values in ABI-encoded data, with each struct as a list and each string as its bytes. It throws on malformed data. */
export function decodeValues(parameters: readonly FragmentParameter[], data: string): readonly unknown[] {
  return decode(parameters.map(unnamed), data as `0x${string}`, { checksumAddress: true });
}

// ox would key a struct by its names, which may repeat, and drop a string's leading zero bytes.
function unnamed({ type, components }: FragmentParameter): { type: string; components?: object[] } {
  return { type: type.replace(/^string/, "bytes"), components: components?.map(unnamed) };
}

function toParameters(given: unknown, isEvent = false): FragmentParameter[] | undefined {
  if (!Array.isArray(given)) return undefined;
  const parameters: FragmentParameter[] = [];
  for (const parameter of given as (Partial<FragmentParameter> | null)[]) {
    const type = String(parameter?.type).replace(/^(u?int)\b/, (kind) => `${kind}256`);
    const isStruct = type.startsWith("tuple");
    const components = isStruct ? toParameters(parameter?.components) : undefined;
    if (!ABI_TYPE.test(type) || (isStruct && !components)) return undefined;
    const name = typeof parameter?.name === "string" ? parameter.name : "";
    parameters.push({ name, type, indexed: isEvent && parameter?.indexed === true, components });
  }
  return parameters;
}
