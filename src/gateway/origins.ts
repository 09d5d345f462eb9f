// Any web page may open a socket to a gateway or post to it, and its browser names it in Origin.
import type { IncomingMessage, OutgoingHttpHeaders } from "node:http";
import type { GatewaySettings } from "./settings";

const LOOPBACK_ORIGIN = /^(https?|wss?):\/\/(127\.0\.0\.1|localhost|\[::1\])(:\d+)?\/?$/i;

/** Whether a request is from no page, or from one that may call the gateway. */
export function isAllowedOrigin({ headers: { origin } }: IncomingMessage, { origins }: GatewaySettings): boolean {
  if (origin === undefined) return true;
  return origins ? origins.includes("*") || origins.includes(origin.toLowerCase()) : LOOPBACK_ORIGIN.test(origin);
}

/** Whether Origin is the server's own, which is what some WebSocket libraries send from outside a browser. */
export function isOwnOrigin({ headers: { origin = "", host } }: IncomingMessage): boolean {
  return URL.canParse(origin) && new URL(origin).host === host?.toLowerCase();
}

/** The headers that let an allowed page read the answer, and send what its preflight asks about. */
export function corsHeaders({ method, headers }: IncomingMessage): OutgoingHttpHeaders {
  if (headers.origin === undefined) return {};
  const reading = { "Access-Control-Allow-Origin": headers.origin };
  if (method !== "OPTIONS") return reading;
  return {
    ...reading,
    "Access-Control-Allow-Methods": "POST",
    "Access-Control-Allow-Headers": "Content-Type, Authorization, X-API-Key",
    "Access-Control-Allow-Private-Network": "true",
    "Access-Control-Max-Age": "600",
  };
}
