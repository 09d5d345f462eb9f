import { Fragment, type JsonFragment } from "ethers";
import { address } from "../../base/address";
import { AtlasError } from "../../base/errors";
import { check, checkFields, object, rule } from "../../base/input";
import { tryParseJson } from "../../base/json";
import { echo, printable } from "../../base/text";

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
  abi: JsonFragment[];
}

const MAX_LABEL_LENGTH = 40;
const LABEL = rule<string>(
  "a name",
  "Give some text, in quotes.",
  (value) => typeof value === "string" && !!value.trim(),
);
const OPTIONS = { labels: object, abis: rule<unknown[]>("a list", "Write abis: [abi].", Array.isArray) };

/** Checks labels and ABIs. */
export function readUserNames(options: ExplainOptions = {}): UserNames {
  const { labels = {}, abis = [] } = checkFields(OPTIONS, options, "options");
  const entries = Object.entries(labels).map(([key, label], index): [string, string] => {
    const labelled = check(address, key.trim(), `The key of label ${index + 1}`);
    return [
      labelled.toLowerCase(),
      printable(check(LABEL, label, `The label of ${labelled}`).trim(), MAX_LABEL_LENGTH),
    ];
  });
  return { labels: new Map(entries), abi: abis.flatMap((abi, index) => toAbi(abi, `abis[${index}]`)) };
}

/** An ABI in any of its usual forms as JSON fragments. `name` says where it came from. */
export function toAbi(given: unknown, name: string): JsonFragment[] {
  const fragments = unwrap(given);
  if (!Array.isArray(fragments)) {
    const remedy =
      'Give a list of fragments, such as ["error TooLate(uint256 deadline)"], or an artifact that has an abi.';
    throw new AtlasError("INVALID_ARGUMENT", `${name} is not an ABI.`, remedy);
  }
  return fragments.map((fragment: unknown, index) => {
    if (object.read(fragment)) return fragment as JsonFragment;
    try {
      return JSON.parse(Fragment.from(fragment).format("json")) as JsonFragment;
    } catch {
      const summary = `Entry ${index + 1} of ${name} is not a fragment of an ABI: ${echo(String(fragment), 60)}`;
      throw new AtlasError("INVALID_ARGUMENT", summary, 'Write it as "error TooLate(uint256 deadline)", or as JSON.');
    }
  });
}

// Structural, since the user's ethers may be another copy. An explorer's API gives the ABI as JSON text in `result`.
function unwrap(given: unknown): unknown {
  if (typeof given === "string") return tryParseJson(given);
  if (!object.read(given)) return given;
  const holder = given as { abi?: unknown; interface?: unknown; result?: unknown; formatJson?: () => string };
  return unwrap(
    typeof holder.formatJson === "function" ? holder.formatJson() : (holder.abi ?? holder.interface ?? holder.result),
  );
}
