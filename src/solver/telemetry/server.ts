import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { AtlasError } from "../../base/errors";
import type { Ending } from "../ending";
import type { Health } from "./health";
import { Metrics } from "./metrics";

/** Where `/metrics` and `/health` are served. */
export interface MetricsOptions {
  /** Default 9464. With 0, the system picks one. */
  port?: number;
  /** Default 127.0.0.1. */
  host?: string;
}

export interface MetricsServer {
  url: string;
  record(ending: Ending): void;
  close(): Promise<void>;
}

/** Serves `/metrics` and `/health`. */
export async function serveMetrics(options: MetricsOptions, health: () => Health): Promise<MetricsServer> {
  const { port = 9464, host = "127.0.0.1" } = options;
  const metrics = new Metrics();

  async function answer({ method, url = "" }: IncomingMessage, response: ServerResponse): Promise<unknown> {
    const [route] = url.split("?");
    if (route !== "/metrics" && route !== "/health") return response.writeHead(404).end();
    if (method !== "GET" && method !== "HEAD") return response.writeHead(405, { allow: "GET, HEAD" }).end();
    const report = health();
    if (route === "/metrics") {
      const text = await metrics.render(report);
      return response.writeHead(200, { "content-type": metrics.contentType }).end(text);
    }
    const body = JSON.stringify(report, (_name, value: unknown) => (typeof value === "bigint" ? `${value}` : value));
    return response.writeHead(report.status === "down" ? 503 : 200, { "content-type": "application/json" }).end(body);
  }

  const server = createServer((request, response) => void answer(request, response).catch(() => response.destroy()));
  server.maxConnections = 64;
  await once(server.listen(port, host), "listening").catch((cause: NodeJS.ErrnoException) => {
    const summary = `The metrics server cannot listen on port ${port} (${cause.code}).`;
    throw new AtlasError("PORT_UNAVAILABLE", summary, "Choose another metrics.port or metrics.host.", { cause });
  });
  const bound = server.address() as AddressInfo;
  return {
    url: `http://${bound.family === "IPv6" ? `[${bound.address}]` : bound.address}:${bound.port}`,
    record: (ending) => metrics.record(ending),
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
