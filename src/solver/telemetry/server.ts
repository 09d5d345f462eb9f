import { type MetricsOptions, serveStatus, type StatusServer } from "../../service/status-server";
import type { Ending } from "../ending";
import type { Health } from "./health";
import { Metrics } from "./metrics";

export interface MetricsServer extends StatusServer {
  record(ending: Ending): void;
}

/** Serves an engine's `/metrics` and `/health`. */
export async function serveMetrics(options: MetricsOptions, health: () => Health): Promise<MetricsServer> {
  const metrics = new Metrics();
  const server = await serveStatus(options, { health, metrics: () => metrics.render(health()) });
  return { ...server, record: (ending) => metrics.record(ending) };
}
