import { type CallFrame, ranOutOfGas, selectorIn } from "../trace/frame";
import type { ReceiptLog } from "../transaction";
import type { DecodedArgument, ModuleEvent, RevertData } from "../types";
import { printable, quoted } from "../../base/text";
import { type AbiFragment, decodeValues, type FragmentParameter } from "./abi";

const [ERROR_STRING, PANIC] = ["0x08c379a0", "0x4e487b71"];
const MAX_DECODED = 2 + 2 * 8_192;
const MAX_KEPT = 2 + 2 * 1_024;
const MAX_ITEMS = 8;
const MAX_VALUE = 400;
const PANICS: Partial<Record<string, string>> = {
  "01": "failed assert",
  "11": "arithmetic overflow or underflow",
  "12": "division by zero",
  "21": "enum value out of range",
  "22": "corrupt byte array in storage",
  "31": "pop from an empty array",
  "32": "array index out of bounds",
  "41": "too much memory",
  "51": "call to an unset function pointer",
};

/** Puts a failed call's data into words. `findError` knows the custom errors. */
export function describeRevert(frame: CallFrame, findError: (selector: string) => AbiFragment | undefined): RevertData {
  const { output, error = "" } = frame;
  const base = { args: [], data: output.slice(0, MAX_KEPT) };
  const selector = selectorIn(output);
  if (ranOutOfGas(frame)) return { ...base, kind: "outOfGas", text: "out of gas" };
  if (output === "0x") {
    if (/revert/i.test(error)) return { ...base, kind: "empty", text: "a revert with no reason" };
    return { ...base, kind: "halt", text: printable(error, 80) };
  }

  const message = selector === ERROR_STRING ? readString(output.slice(10)) : undefined;
  if (message !== undefined) {
    const text = quoted(message);
    return { ...base, kind: "string", name: "Error", args: [{ name: "message", value: text }], text };
  }
  if (selector === PANIC && /^0{62}[\da-f]{2}$/.test(output.slice(10))) {
    const code = output.slice(-2);
    const text = `panic 0x${code}${PANICS[code] ? `, ${PANICS[code]}` : ""}`;
    return { ...base, kind: "panic", name: "Panic", args: [{ name: "code", value: `0x${code}` }], text };
  }

  const fragment = findError(selector);
  if (!fragment) return { ...base, kind: "unknown", text: `unknown error ${hex(output)}` };
  const name = printable(fragment.name, 80);
  const args = formatArguments(fragment.inputs, output, () => decodeValues(fragment.inputs, `0x${output.slice(10)}`));
  return { ...base, kind: "custom", name, args: args ?? [], text: formatCall(name, args) };
}

/** Decodes an event. `fragment` is missing if no ABI has it. */
export function describeEvent({ address, topics, data }: ReceiptLog, fragment?: AbiFragment): ModuleEvent {
  if (!fragment) return { address, args: [], text: `unknown event ${topics[0] ?? "with no topic"}` };
  const name = printable(fragment.name, 80);
  const args = formatArguments(fragment.inputs, data, () => decodeEvent(fragment, topics, data));
  return { address, name, args: args ?? [], text: formatCall(name, args) };
}

/** An error or an event with its arguments, each by its `display` where it has one. */
export function formatCall(name: string, args?: DecodedArgument[]): string {
  const list = args?.map((arg) => `${arg.name && `${arg.name}: `}${arg.display ?? arg.value}`).join(", ");
  return `${name}(${list ?? "unreadable arguments"})`;
}

/** The start of an ABI-encoded string. It need not be UTF-8, and little is copied of a long one. */
export function readString(words: string): string | undefined {
  if (words.length < 128 || BigInt(`0x${words.slice(0, 64)}`) !== 32n) return undefined;
  const length = 2 * Number(BigInt(`0x${words.slice(64, 128)}`));
  if (128 + length > words.length) return undefined;
  return Buffer.from(words.slice(128, 128 + Math.min(length, MAX_KEPT)), "hex").toString("utf8");
}

function formatArguments(
  inputs: readonly FragmentParameter[],
  data: string,
  decode: () => readonly unknown[],
): DecodedArgument[] | undefined {
  if (data.length > MAX_DECODED) return undefined;
  try {
    const values = decode();
    return inputs.map((type, index) => {
      const value = isHashed(type) ? `hash ${String(values[index])}` : formatValue(type, values[index]);
      // Counted in code points, so that no surrogate pair is split.
      const kept = Array.from(value).slice(0, MAX_VALUE).join("");
      return { name: printable(type.name, 64), value: kept === value ? value : `${kept}…` };
    });
  } catch {
    return undefined;
  }
}

function decodeEvent({ inputs }: AbiFragment, [, ...topics]: readonly string[], data: string): unknown[] {
  const unindexed = inputs.filter(({ indexed }) => !indexed);
  const inData = [...decodeValues(unindexed, data)];
  return inputs.map((input) => {
    if (!input.indexed) return inData.shift();
    const topic = topics.shift()!;
    return isHashed(input) ? topic : decodeValues([input], topic)[0];
  });
}

/** Whether an event logs only the hash of this argument. */
function isHashed({ indexed, type }: FragmentParameter): boolean {
  return indexed && /^(string|bytes|tuple)$|\]$/.test(type);
}

function formatValue(parameter: FragmentParameter, value: unknown): string {
  const { type, components } = parameter;
  const items = value as unknown[];
  if (type.endsWith("]")) {
    const element = { ...parameter, type: type.slice(0, type.lastIndexOf("[")) };
    const shown = items.slice(0, MAX_ITEMS).map((item) => formatValue(element, item));
    return `[${shown.join(", ")}${items.length > MAX_ITEMS ? `, and ${items.length - MAX_ITEMS} more` : ""}]`;
  }
  if (components) return `(${components.map((part, index) => formatValue(part, items[index])).join(", ")})`;
  if (type === "string") return quoted(Buffer.from((value as string).slice(2), "hex").toString("utf8"));
  return type === "bytes" ? hex(value as string) : String(value);
}

function hex(data: string): string {
  return data.length > 74 ? `${data.slice(0, 74)}… (${data.length / 2 - 1} bytes)` : data;
}
