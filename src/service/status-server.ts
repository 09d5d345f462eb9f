import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { AtlasError } from "../base/errors";
import { inDecimal } from "./record-format";

/** Where `/metrics` and `/health` are served. */
export interface MetricsOptions {
  /** Default 9464. With 0, the system picks one. */
  port?: number;
  /** Default 127.0.0.1. */
  host?: string;
  /** Has the system pick a port if that one is in use. */
  anyPortIfTaken?: boolean;
}

interface HealthReport {
  status: "ok" | "degraded" | "down";
}

/** What a process says of itself. */
export interface StatusSource {
  /** `down` is answered with HTTP 503. */
  health(): HealthReport | Promise<HealthReport>;
  /** The text that Prometheus scrapes. */
  metrics?(): Promise<string>;
}

/** A server of `/metrics` and `/health` that is listening. */
export interface StatusServer {
  url: string;
  close(): Promise<void>;
}

const METRICS_TYPE = "text/plain; version=0.0.4; charset=utf-8";

/** Whether a request is for `/metrics` or `/health`. */
export function isStatusRequest({ url = "" }: IncomingMessage): boolean {
  return ["/metrics", "/health"].includes(url.split("?")[0]);
}

/** Answers a request for `/metrics` or `/health`, and any other with 404. */
export function answerStatus(source: StatusSource, request: IncomingMessage, response: ServerResponse): void {
  async function answer({ method, url = "" }: IncomingMessage): Promise<unknown> {
    if (!isStatusRequest(request)) return response.writeHead(404).end();
    if (method !== "GET" && method !== "HEAD") return response.writeHead(405, { allow: "GET, HEAD" }).end();
    if (url.startsWith("/metrics")) {
      const text = await source.metrics?.();
      if (text === undefined) return response.writeHead(404).end();
      return response.writeHead(200, { "content-type": METRICS_TYPE }).end(text);
    }
    const report = await source.health();
    const status = report.status === "down" ? 503 : 200;
    return response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(report, inDecimal));
  }
  answer(request).catch(() => response.destroy());
}

/** Serves `/metrics` and `/health` on a port of their own. */
export async function serveStatus(options: MetricsOptions, source: StatusSource): Promise<StatusServer> {
  const { port = 9464, host = "127.0.0.1" } = options;
  const server = createServer((request, response) => answerStatus(source, request, response));
  server.maxConnections = 64;
  await once(server.listen(port, host), "listening").catch((cause: NodeJS.ErrnoException) => {
    if (options.anyPortIfTaken && cause.code === "EADDRINUSE") return once(server.listen(0, host), "listening");
    const summary = `The metrics server cannot listen on port ${port} (${cause.code}).`;
    throw new AtlasError("PORT_UNAVAILABLE", summary, "Choose another metrics.port or metrics.host.", { cause });
  });
  return {
    url: `http://${authorityOf(server)}`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}

/** The host and port of a listening server, as a URL has them. */
export function authorityOf(server: Server): string {
  const { address, family, port } = server.address() as AddressInfo;
  return `${family === "IPv6" ? `[${address}]` : address}:${port}`;
}
