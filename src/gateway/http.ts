import type { IncomingMessage, ServerResponse } from "node:http";
import { SOLVER_PATH } from "../protocol/gateway-wire";
import { answerStatus, isStatusRequest } from "../service/status-server";
import type { Caller, HttpDispatch } from "./http-methods";
import { answer, CODES, failure, JsonRpcError, oversized } from "./json-rpc";
import { corsHeaders, isAllowedOrigin } from "./origins";
import type { GatewaySettings } from "./settings";

/** A status, and a sentence for it. */
export type HttpRefusal = [status: number, why: string];

/** The refusal of a page that is not listed. */
export const OTHER_ORIGIN: HttpRefusal = [403, "Pages of other origins are not served."];

/** Refuses a request for any path but these. */
export function checkPath({ url = "" }: IncomingMessage, paths: string[]): HttpRefusal | undefined {
  return paths.includes(url.split("?")[0]) ? undefined : [404, `The path is ${paths.join(" or ")}.`];
}

/** Answers one HTTP request. */
export function serveHttp(
  request: IncomingMessage,
  response: ServerResponse,
  dispatch: HttpDispatch,
  settings: GatewaySettings,
): void {
  const { limits, status, readBytes } = settings;
  const isAllowed = isAllowedOrigin(request, settings);
  const headers = { "Content-Type": "application/json", Allow: "POST", Vary: "Origin" };
  const reply = (code: number, body?: string): void =>
    void response.writeHead(code, { ...headers, ...(isAllowed && corsHeaders(request)) }).end(body);
  const refuse = ([code, why]: HttpRefusal): void => reply(code, failure(new JsonRpcError(CODES.request, why)));

  if (!isAllowed) return refuse(OTHER_ORIGIN);
  if (status && isStatusRequest(request)) return answerStatus(status, request, response);
  const wrongPath = checkPath(request, ["/", SOLVER_PATH]);
  if (wrongPath) return refuse(wrongPath);
  if (request.method === "OPTIONS" && request.headers.origin !== undefined) return reply(204);
  if (request.method !== "POST") return refuse([405, `Post JSON-RPC here, or open a WebSocket at ${SOLVER_PATH}.`]);

  const caller = callerOf(request, settings);
  const chunks: Buffer[] = [];
  let size = 0;
  request.on("data", (chunk: Buffer) => {
    size += chunk.length;
    if (size <= readBytes) chunks.push(chunk);
    else if (!response.headersSent) refuse([413, `A request has at most ${limits.messageBytes} bytes in its params.`]);
  });
  request.on("end", () => {
    if (size > readBytes) return;
    // The decoder drops the BOM of a body that came from a file.
    const text = new TextDecoder().decode(Buffer.concat(chunks));
    if (size > limits.messageBytes) return reply(413, oversized(text, limits.messageBytes));
    void answer(text, (method, params) => dispatch(method, params, caller), limits.batchCalls).then((body) =>
      reply(body === undefined ? 204 : 200, body),
    );
  });
}

/** The IP address that a request came from. Each trusted proxy adds one to X-Forwarded-For, and a client any before. */
export function ipOf({ socket, headers }: IncomingMessage, { proxies }: GatewaySettings): string {
  const forwarded = proxies > 0 ? String(headers["x-forwarded-for"] ?? "").split(",") : [];
  const address = (forwarded.at(-proxies)?.trim() || socket.remoteAddress) ?? "";
  // Some proxies add the client's port, which changes with every connection.
  const ipv4 = /^(?:::ffff:)?(\d+\.\d+\.\d+\.\d+)(?::\d+)?$/i.exec(address)?.[1];
  if (ipv4 || !address.includes(":")) return ipv4 ?? address.slice(0, 64);
  // One subscriber has a whole /64 of IPv6.
  const [head, tail = []] = address
    .replace(/^\[|\].*/g, "")
    .split("::")
    .map((part) => (part ? part.split(":") : []));
  const groups = [...head, ...Array<string>(Math.max(8 - head.length - tail.length, 0)).fill("0"), ...tail];
  return groups
    .slice(0, 4)
    .map((group) => parseInt(group, 16).toString(16))
    .join(":");
}

// FastLane's SDK sends no header of its own, so a key may be in the URL.
function callerOf(request: IncomingMessage, settings: GatewaySettings): Caller {
  const { headers, url = "" } = request;
  const bearer = /^Bearer\s+(\S+)\s*$/i.exec(headers.authorization ?? "")?.[1];
  const inUrl = new URLSearchParams(url.split("?")[1]).get("apiKey") ?? undefined;
  return { ip: ipOf(request, settings), apiKey: bearer ?? (headers["x-api-key"] as string | undefined) ?? inUrl };
}
