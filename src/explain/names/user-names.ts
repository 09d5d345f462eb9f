import { address } from "../../base/address";
import { AtlasError } from "../../base/errors";
import { check, checkFields, object, rule } from "../../base/input";
import { tryParseJson } from "../../base/json";
import { echo, printable } from "../../base/text";
import type { AbiEntry } from "../../core/contract";
import { parseFragment } from "./human-abi";

/** What a user knows of contracts that the project does not have. */
export interface ExplainOptions {
  /** A name for each address. */
  labels?: Record<string, string>;
  /**
   * ABIs by which to decode calls, errors and events. Each is a list of JSON or human-readable fragments, or an
   * artifact, a contract, a factory or an interface that has one.
   */
  abis?: readonly unknown[];
}

/** The same, checked. Labels are by lower-case address, and safe to print. */
export interface UserNames {
  labels: Map<string, string>;
  abi: AbiEntry[];
}

const MAX_LABEL_LENGTH = 40;
const ENTRY_TYPES = ["function", "error", "event", "constructor", "receive", "fallback"];
const LABEL = rule<string>(
  "a name",
  "Give some text, in quotes.",
  (value) => typeof value === "string" && !!value.trim(),
);
const OPTIONS = { labels: object, abis: rule<unknown[]>("a list", "Write abis: [abi].", Array.isArray) };

/** Checks labels and ABIs. */
export function readUserNames(options: ExplainOptions = {}): UserNames {
  const { labels = {}, abis = [] } = checkFields(OPTIONS, options, "options");
  return { labels: toLabels(Object.entries(labels)), abi: abis.flatMap((abi, index) => toAbi(abi, `abis[${index}]`)) };
}

/** Pairs of an address and its name as labels. */
export function toLabels(pairs: readonly (readonly [string, unknown])[]): UserNames["labels"] {
  const labels = new Map<string, string>();
  for (const [index, [key, given]] of pairs.entries()) {
    if (!address.read(key.trim()) && address.read(given)) {
      const summary = `Label ${index + 1} has its address where the name belongs.`;
      throw new AtlasError("INVALID_ARGUMENT", summary, 'Put the address first, as in { "0x…": "Treasury" }.');
    }
    const labelled = check(address, key.trim(), `The key of label ${index + 1}`);
    const label = printable(check(LABEL, given, `The label of ${labelled}`).trim(), MAX_LABEL_LENGTH);
    const earlier = labels.get(labelled.toLowerCase()) ?? label;
    if (earlier !== label) {
      throw new AtlasError("INVALID_ARGUMENT", `${labelled} has two labels, ${earlier} and ${label}.`, "Keep one.");
    }
    labels.set(labelled.toLowerCase(), label);
  }
  return labels;
}

/** An ABI in any of its usual forms as JSON fragments. `name` says where it came from. */
export function toAbi(given: unknown, name: string): AbiEntry[] {
  const fragments = unwrap(given);
  if (!Array.isArray(fragments)) {
    const remedy =
      'Give a list of fragments, such as ["error TooLate(uint256 deadline)"], or an artifact that has an abi.';
    throw new AtlasError("INVALID_ARGUMENT", `${name} is not an ABI.`, remedy);
  }
  const structs = fragments.filter(isStruct);
  return fragments.flatMap((fragment: unknown, index) => {
    if (isStruct(fragment)) return [];
    const entry = toEntry(fragment, structs);
    if (entry) return [entry];
    const text = typeof fragment === "string" ? `: ${echo(fragment, 60)}` : ".";
    const summary = `Entry ${index + 1} of ${name} is not a fragment of an ABI${text}`;
    throw new AtlasError("INVALID_ARGUMENT", summary, 'Write it as "error TooLate(uint256 deadline)", or as JSON.');
  });
}

function isStruct(fragment: unknown): fragment is string {
  return typeof fragment === "string" && /^\s*struct\s/.test(fragment);
}

function toEntry(fragment: unknown, structs: string[]): AbiEntry | undefined {
  if (typeof fragment === "string") {
    try {
      return parseFragment(fragment, structs);
    } catch {
      return undefined;
    }
  }
  if (!object.read(fragment)) return undefined;
  const entry = fragment as AbiEntry & { format?(form: string): string };
  if (typeof entry.format === "function") {
    // A fragment of ethers has types in a form of its own, and its JSON forgets that a list is indexed.
    return toEntry(entry.type === "event" ? entry.format("full") : tryParseJson(entry.format("json")), []);
  }
  // Early compilers left out the type of a function.
  const { type = entry.inputs && "function" } = entry;
  return type && ENTRY_TYPES.includes(type) ? { ...entry, type } : undefined;
}

// Structural, since the user's ethers may be another copy. An explorer's API gives the ABI as JSON text in `result`.
function unwrap(given: unknown): unknown {
  if (typeof given === "string") return tryParseJson(given);
  if (!object.read(given)) return given;
  const holder = given as Partial<Record<"abi" | "interface" | "fragments" | "result", unknown>>;
  return unwrap(holder.abi ?? holder.interface ?? holder.fragments ?? holder.result);
}
