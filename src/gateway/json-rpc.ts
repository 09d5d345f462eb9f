import type { z } from "zod";
import { isAtlasError } from "../base/errors";
import { tryParseJson } from "../base/json";
import { printable } from "../base/text";
import { reasonOfError } from "../auctioneer";
import { Refusal } from "./refusal";

/** JSON-RPC 2.0's own codes, and two of Ethereum's (EIP-1474). */
export const CODES = {
  parse: -32_700,
  request: -32_600,
  method: -32_601,
  params: -32_602,
  internal: -32_603,
  refused: -32_000,
  limit: -32_005,
} as const;

const MAX_FIELD_DEPTH = 5;

/** An error to answer with. */
export class JsonRpcError extends Error {
  constructor(
    readonly code: number,
    message: string,
    readonly data?: object,
  ) {
    super(message);
  }
}

/** Carries out one call. */
export type Dispatch = (method: string, params: unknown) => unknown;

/** The reply to one message, which is a call or a batch. Notifications get none. It never rejects. */
export async function answer(text: string, dispatch: Dispatch, batchCalls: number): Promise<string | undefined> {
  let message: unknown;
  try {
    message = JSON.parse(text);
  } catch {
    return failure(new JsonRpcError(CODES.parse, "Parse error: the message is not JSON."));
  }
  const serializeId = idSerializer(text);
  if (!Array.isArray(message)) return answerCall(message, dispatch, serializeId);
  if (message.length === 0 || message.length > batchCalls) {
    return failure(new JsonRpcError(CODES.request, `Invalid request: a batch has from 1 to ${batchCalls} calls.`));
  }
  const replies = await Promise.all(message.map((call) => answerCall(call, dispatch, serializeId)));
  const owed = replies.filter((reply) => reply !== undefined);
  return owed.length > 0 ? `[${owed.join(",")}]` : undefined;
}

/** The one parameter of a call, read with `schema`. */
export function onlyParam<Schema extends z.ZodType>(params: unknown, schema: Schema): z.output<Schema> {
  if (!Array.isArray(params) || params.length !== 1) {
    throw new JsonRpcError(CODES.params, "Invalid params: give a list with one element.");
  }
  const parsed = schema.safeParse(params[0]);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new JsonRpcError(CODES.params, `Invalid params: ${["params[0]", ...path].join(".")}: ${message}`);
}

/** The reply to a message of more than `max` bytes. It names the field that holds most of them. */
export function oversized(text: string, max: number): string {
  const message = tryParseJson(text);
  let [field, value] = ["", message];
  for (let depth = 0; depth < MAX_FIELD_DEPTH && typeof value === "object" && value !== null; depth++) {
    const [name, part] =
      Object.entries(value as Record<string, unknown>).find(([, each]) => lengthOf(each) > text.length / 2) ?? [];
    if (name === undefined) break;
    [field, value] = [Array.isArray(value) ? `${field}[${name}]` : `${field}.${name}`, part];
  }
  const { id } = Object(message) as { id?: unknown };
  const what = printable(field.replace(/^\./, ""), 100) || "The message";
  const error = new JsonRpcError(CODES.request, `${what} is too long: a message has at most ${max} bytes.`);
  return failure(
    error,
    typeof id === "number" || (typeof id === "string" && id.length < 100) ? JSON.stringify(id) : "null",
  );
}

// What is nested too deeply to be written is long too.
function lengthOf(value: unknown): number {
  try {
    return JSON.stringify(value).length;
  } catch {
    return Infinity;
  }
}

/** An error reply. `id` is JSON. */
export function failure(error: unknown, id = "null"): string {
  return `{"jsonrpc":"2.0","id":${id},"error":${JSON.stringify(errorObject(error))}}`;
}

async function answerCall(
  call: unknown,
  dispatch: Dispatch,
  serializeId: (id: unknown) => string,
): Promise<string | undefined> {
  const { jsonrpc, id, method, params } = (call ?? {}) as Record<string, unknown>;
  const soundId = id === undefined || id === null || typeof id === "string" || typeof id === "number";
  const idJson = soundId ? serializeId(id ?? null) : "null";
  const soundParams = params === undefined || typeof params === "object";
  if (jsonrpc !== "2.0" || typeof method !== "string" || !soundId || !soundParams) {
    const shape = 'Invalid request: a call is { "jsonrpc": "2.0", "id": 1, "method": "…", "params": […] }.';
    return failure(new JsonRpcError(CODES.request, shape), idJson);
  }
  try {
    const result = JSON.stringify((await dispatch(method, params)) ?? null);
    return id === undefined ? undefined : `{"jsonrpc":"2.0","id":${idJson},"result":${result}}`;
  } catch (error) {
    return id === undefined ? undefined : failure(error, idJson);
  }
}

// Some bots number their calls in nanoseconds. JSON.parse rounds those, so they are copied from the text.
function idSerializer(text: string): (id: unknown) => string {
  let literals: string[] | undefined;
  return (id) => {
    if (typeof id !== "number" || Number.isSafeInteger(id)) return JSON.stringify(id);
    literals ??= [...text.matchAll(/"id"\s*:\s*(-?\d[\d.eE+-]*)\s*[,}]/g)].map(([, literal]) => literal);
    const index = literals.findIndex((literal) => Number(literal) === id);
    return index < 0 ? JSON.stringify(id) : literals.splice(index, 1)[0];
  };
}

function errorObject(error: unknown): { code: number; message: string; data?: object } {
  if (error instanceof JsonRpcError) return { code: error.code, message: error.message, data: error.data };
  if (!isAtlasError(error)) return { code: CODES.internal, message: `Internal error: ${reasonOfError(error).cause}` };
  const code =
    error.code === "LIMIT_EXCEEDED" ? CODES.limit : error.code === "INVALID_ARGUMENT" ? CODES.params : CODES.refused;
  const details = error instanceof Refusal && { reason: error.reason.code, ...error.details };
  return { code, message: `${reasonOfError(error).cause} ${error.remedy}`, data: { code: error.code, ...details } };
}
