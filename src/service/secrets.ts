import { AtlasError } from "../base/errors";
import { messageOf, redact } from "../base/text";
import { classify } from "../chain/classify";

const SECRET_FIELD = /private_?key|signing_?key|api_?key|mnemonic|secret|password|passphrase|authorization/i;
const URL = /\b(https?|wss?):\/\//i;
const HIDDEN = "(hidden)";
const MAX_DEPTH = 6;
const MAX_ITEMS = 100;

/** Keeps keys and URLs out of logs and the journal. A key looks like any hash, so it has to be known or named as one. */
export class Secrets {
  private readonly known?: RegExp;

  constructor(
    private readonly urls: readonly string[],
    listed: string[] = [],
  ) {
    const keys = Object.entries(process.env).flatMap(([name, value]) =>
      /KEY|SECRET/i.test(name) ? (value?.match(/(?<![0-9a-f])[0-9a-f]{64}(?![0-9a-f])/gi) ?? []) : [],
    );
    const patterns = [...listed, ...keys].map((text) => text.replace(/^0x/i, "").replace(/[^\w\s]/g, "\\$&"));
    if (patterns.length > 0) this.known = new RegExp(patterns.join("|"), "gi");
  }

  /** Text, or an error's message, fit to print. */
  text(value: unknown): string {
    const { code, info } = Object(value) as { code?: unknown; info?: { error?: unknown } };
    // ethers reports a node's refusal as "could not coalesce error", or on a call as "missing revert data".
    const failure = code === "UNKNOWN_ERROR" || info?.error ? classify(value, "eth_call") : undefined;
    const text = failure && failure.kind !== "revert" ? failure.reason : messageOf(value);
    return redact(this.known ? text.replace(this.known, HIDDEN) : text, this.urls);
  }

  /** A copy of a value that is fit to print, and that `JSON.stringify` takes. */
  clean(value: unknown, depth = 0): unknown {
    if (typeof value === "string" || value instanceof Error) return this.text(value);
    if (typeof value === "bigint") return value.toString();
    if (typeof value !== "object" || value === null) return typeof value === "function" ? undefined : value;
    if (depth >= MAX_DEPTH) return "…";
    if (Array.isArray(value)) return value.slice(0, MAX_ITEMS).map((item) => this.clean(item, depth + 1));
    // An instance could be a wallet or a provider.
    if (![Object.prototype, null].includes(Object.getPrototypeOf(value) as object))
      return `(${value.constructor.name})`;
    const fields = Object.entries(value).slice(0, MAX_ITEMS);
    return Object.fromEntries(
      fields.map(([name, field]) => [name, SECRET_FIELD.test(name) ? HIDDEN : this.clean(field, depth + 1)]),
    );
  }

  /** Throws if a value must not be stored. Storing it with gaps would only fail later, in recovery. */
  assertStorable(value: unknown): void {
    JSON.stringify(value, (name, field: unknown) => {
      if (SECRET_FIELD.test(name) || (typeof field === "string" && this.isSecret(field))) {
        throw new AtlasError(
          "INVALID_ARGUMENT",
          "The journal holds no keys and no URLs, and a venue tried to save one.",
          "Save hashes and addresses, and take the rest from the venue's options.",
        );
      }
      return field;
    });
  }

  isSecret(text: string): boolean {
    return URL.test(text) || (this.known !== undefined && text.search(this.known) >= 0);
  }
}
