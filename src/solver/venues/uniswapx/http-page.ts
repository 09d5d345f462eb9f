import { z } from "zod";
import { AtlasError } from "../../../base/errors";
import { tryParseJson } from "../../../base/json";
import { parseRetryAfter } from "../../../base/retry";
import { redact } from "../../../base/text";
import { abortOnTimeout } from "../../../base/timeout";
import type { SignedOrder } from "./types";

/** One reply of the feed. The venue checks each order, so that a bad one does not spoil its page. */
export interface Page {
  orders: SignedOrder[];
  cursor?: string;
}

/** A reply with an error status. */
export interface Refusal {
  status: number;
  retryAfterMs?: number;
}

/** How to ask, and how much to put up with. */
export interface PageLimits {
  headers: Record<string, string>;
  timeoutMs: number;
  maxBytes: number;
}

const PAGE = z.union([
  z.object({ orders: z.array(z.custom<SignedOrder>(() => true)).nullable(), cursor: z.string().max(4_096).nullish() }),
  z.strictObject({}).transform(() => ({ orders: null, cursor: null })),
]);

/** Fetches a page. Its errors hold neither the URL nor a header. */
export async function fetchPage(url: URL, limits: PageLimits, stopped: AbortSignal): Promise<Page | Refusal> {
  try {
    return await abortOnTimeout((signal) => request(url, limits, signal), { ms: limits.timeoutMs, signal: stopped });
  } catch (error) {
    const { message, cause } = error as Error;
    throw feedError(redact((cause as { code?: string } | undefined)?.code ?? message, url.href));
  }
}

/** The error for a feed that is down. */
export function feedError(reason: string): AtlasError {
  return new AtlasError("FEED_FAILED", `The order feed failed: ${reason}.`, "Check its URL, headers and limits.");
}

async function request(url: URL, { headers, maxBytes }: PageLimits, signal: AbortSignal): Promise<Page | Refusal> {
  // A redirect would carry the API key to another host.
  const response = await fetch(url, { headers, signal, redirect: "manual" });
  if (!response.ok) {
    await response.body?.cancel();
    return { status: response.status, retryAfterMs: parseRetryAfter(response.headers.get("retry-after")) };
  }
  const chunks: Uint8Array[] = [];
  let size = 0;
  // Counted after decompression, whatever Content-Length says.
  for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    if ((size += chunk.length) > maxBytes) throw new Error(`a reply is over maxBytes, ${maxBytes}`);
    chunks.push(chunk);
  }
  const page = PAGE.safeParse(tryParseJson(new TextDecoder().decode(Buffer.concat(chunks)).trim() || "{}")).data;
  if (!page) throw new Error("a reply is not JSON with a list of orders");
  return { orders: page.orders ?? [], cursor: page.cursor || undefined };
}
