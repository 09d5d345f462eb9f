// Reads the errors of every client library and node. Each nests the useful part differently, and words it differently.
import { tryParseJson } from "../base/json";
import { parseRetryAfter } from "../base/retry";
import { messageOf, redact } from "../base/text";
import type { RpcErrorKind, RpcFailure } from "./errors";

type ErrorLayer = Record<string, unknown>;

const NESTING = ["error", "info", "data", "originalError", "cause", "parent"];
const MAX_DEPTH = 6;
const HEX = /^0x([\da-f]{2})*$/i;
const EXECUTING = /^(eth_(call|estimateGas|createAccessList|send(Raw)?Transaction)|debug_traceCall)$/;
const REVERT = /revert|out ?of ?gas|invalid ?(fe)?opcode|invalid ?jump|stack ?underflow|VM execution error|^EVM error/i;
const NOT_CONNECTED = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH|UND_ERR_CONNECT_TIMEOUT)$/;
const SYSTEM_CODE = /^(E[A-Z_]{3,}|UND_ERR_\w+)$/;
const RATE_LIMIT =
  /rate.?limit|too many requests|(request|daily|call) (count|limit|rate)|compute units|per second|quota|throttl|capacity/i;
const LOG_RANGE = /range|blocks|results|too (many|large|big|wide)|response size|limit/i;
/** A run of letters and digits that is no hex value: the key of a URL that we were not told. */
const TOKEN = /(?<![\w-])(?!0x)(?=[\w-]*\d)(?=[\w-]*[a-z])[\w-]{20,}/gi;

// The first match wins.
const WORDINGS: [RpcErrorKind, RegExp][] = [
  ["wrong-chain", /set to use chain id .* but connected/i],
  ["funds", /insufficient (\w+ )?(funds|balance)|enough funds|exceeds (\w+ )?balance|OutOfFunds|balance too low/i],
  ["already-known", /already.?known|\bknown transaction|already (imported|exists|in (the )?(mem)?pool)/i],
  ["nonce-used", /nonce.*too low|nonce has already been used|OldNonce|invalid nonce/i],
  ["underpriced", /underpriced|fee ?too ?low|less than (the )?(block )?base ?fee|(gas ?price|FeePerGas).* too low/i],
  ["gas-limit", /block('s)? gas limit|gas required exceeds|exceeds .*gas (limit|cap)|gas (limit )?(is )?too high/i],
  ["gas-limit", /gas ?limit.*(exceed|greater|cap)|GasLimitGreaterThan/i],
  ["invalid-transaction", /intrinsic gas|requires at least \d+ gas|invalid (sender|chain)|type not supported/i],
  ["invalid-transaction", /configured cap|unknown account|no signer|not managed by|oversized data|initcode size/i],
  ["rejected", /user (denied|rejected)/i],
  ["unknown-block", /header (for hash )?not found|unknown block|block.* not found|invalid block tag|BlockOutOfRange/i],
  ["unknown-block", /(beyond|after|greater than) (the )?(current |last |latest )|future block/i],
  ["pruned", /missing trie node|pruned|historical state|state.* (not available|unavailable)|archive/i],
  ["unsupported", /method.*(not (found|supported|available|allowed)|does not exist)|un(supported|known) method/i],
  ["unauthorized", /unauthori[sz]ed|forbidden|authenticat|\b(api|access).?(key|token)\b|project id|\b40[13]\b/i],
  ["timeout", /time.?out|timed out|deadline exceeded/i],
  ["unavailable", /indexing|unavailable|bad gateway|try again|overloaded|no healthy|invalid JSON-RPC response/i],
];

const CODES: Record<number, RpcErrorKind> = {
  4001: "rejected",
  4100: "unauthorized",
  4200: "unsupported",
  4900: "unreachable",
  429: "rate-limit",
  [-32004]: "unsupported",
  [-32005]: "rate-limit",
  [-32016]: "rate-limit",
  [-32601]: "unsupported",
};

/** What a thrown value says about a failed request for `method`. No part of `urls` is left in it. */
export function classify(thrown: unknown, method: string, urls: readonly string[] = []): RpcFailure {
  const layers = layersOf(thrown);
  const innermost = layers.findLast(({ message }) => typeof message === "string");
  // Without its URLs, in which a word such as "key" says nothing about the failure.
  const words = redact(messageOf(innermost ?? thrown));
  const reason = redact(messageOf(innermost ?? thrown), urls);
  const transactionHash = layers
    .flatMap((layer) => [layer.transactionHash, layer.txHash, layer.sendTransactionHash])
    .find((hash): hash is string => typeof hash === "string" && /^0x[\da-f]{64}$/i.test(hash));

  const data = EXECUTING.test(method) ? revertDataOf(layers, words) : undefined;
  if (data !== undefined) return { kind: "revert", reason, data, transactionHash };

  const status = layers.map(statusOf).find((found) => found >= 300);
  // A system error's message names the host, which may hold a key.
  const system = layers.map(({ code }) => String(code)).findLast((code) => SYSTEM_CODE.test(code));
  if (system && status === undefined) {
    const kind = /TIME/.test(system) ? "timeout" : "unreachable";
    return { kind, reason: system, undelivered: NOT_CONNECTED.test(system) };
  }

  const code = layers.map((layer) => layer.code).findLast((found) => typeof found === "number");
  const shown = reason.replace(TOKEN, "…");
  return {
    kind: kindOf(method, words, code, status),
    reason: status ? `HTTP ${status} ${shown}`.trim() : shown,
    transactionHash,
    retryAfterMs: layers.map(retryAfterOf).find((ms) => ms !== undefined),
    undelivered: words === "bad port" || [401, 403, 404, 405].includes(status ?? 0) || undefined,
  };
}

function kindOf(method: string, words: string, code?: number, status?: number): RpcErrorKind {
  if (/batch/i.test(words)) return "batch";
  if (RATE_LIMIT.test(words)) return "rate-limit";
  const worded = WORDINGS.find(([, wording]) => wording.test(words))?.[0];
  const isLogLimit = LOG_RANGE.test(words) || status === 413;
  if (method === "eth_getLogs" && isLogLimit && worded !== "unknown-block") return "log-range";
  if (status === 429) return "rate-limit";
  if (status === 401 || status === 402 || status === 403) return worded === "unsupported" ? worded : "unauthorized";
  const kind = worded ?? CODES[code ?? 0];
  if (kind) return kind;
  if (status !== undefined && (status >= 500 || status === 408)) return "unavailable";
  return code === undefined ? "unreachable" : "refused";
}

function revertDataOf(layers: ErrorLayer[], words: string): string | undefined {
  const texts = layers.map(({ data }) => data).filter((data) => typeof data === "string");
  // Parity and its successors put the bytes inside a text, as in "Reverted 0x08c379a0…".
  const embedded = texts.map((text) => /^revert\w*:? (0x([\da-f]{2})*)$/i.exec(text)?.[1]).find(Boolean);
  const data = embedded ?? texts.find((text) => HEX.test(text));
  if (data !== undefined && data !== "0x") return data;
  // ethers calls every failure of a call an exception, so only the node's own words can tell an empty revert.
  const isCallException = layers.length === 1 && layers[0].code === "CALL_EXCEPTION";
  return REVERT.test(words) || isCallException || layers.some(({ code }) => code === 3) ? "0x" : undefined;
}

function layersOf(error: unknown, depth = 0): ErrorLayer[] {
  if (typeof error !== "object" || error === null || depth > MAX_DEPTH) return [];
  const layer = error as ErrorLayer;
  const body = layer.responseBody ?? layer.body;
  const nested = [
    ...NESTING.map((key) => layer[key]),
    // An HTTP error keeps the node's answer as text, ethers keeps a refused batch in `value`, and Node.js keeps the
    // failures of each address of a host in `errors`.
    ...[typeof body === "string" ? tryParseJson(body) : body, layer.value, layer.errors].map(firstOf),
  ];
  return [layer, ...nested.flatMap((inner) => layersOf(inner, depth + 1))];
}

function firstOf(value: unknown): unknown {
  return Array.isArray(value) ? value[0] : value;
}

function statusOf({ status, statusCode, response }: ErrorLayer): number {
  return Number(status ?? statusCode ?? (response as ErrorLayer | undefined)?.statusCode);
}

function retryAfterOf({ headers, response }: ErrorLayer): number | undefined {
  const all = (headers ?? (response as ErrorLayer | undefined)?.headers) as Record<string, unknown> | undefined;
  const value = typeof all?.get === "function" ? (all as unknown as Headers).get("retry-after") : all?.["retry-after"];
  return parseRetryAfter(value);
}
