import { isRpcError } from "../../chain/errors";
import type { Rpc } from "../../chain/ports";
import type { HealthInput } from "../telemetry/health";
import type { Problems } from "../telemetry/problems";

const TIMEOUT_MS = 5_000;

/** Asks each chain's node for its block now and then, so that an outage shows before an intent meets it. */
export class NodeMonitor {
  readonly #asking = new Set<string>();
  #timer?: NodeJS.Timeout;

  constructor(
    private readonly chains: Record<number, Rpc>,
    private readonly problems: Problems,
  ) {}

  get health(): HealthInput["nodes"] {
    const problems = this.problems.all;
    return { problems, allDown: problems.length > 0 && problems.length === Object.keys(this.chains).length };
  }

  start(intervalMs: number): void {
    const askAll = (): void => Object.entries(this.chains).forEach(([chainId, rpc]) => void this.#ask(chainId, rpc));
    this.#timer = setInterval(askAll, intervalMs).unref();
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  async #ask(chainId: string, rpc: Rpc): Promise<void> {
    if (this.#asking.has(chainId)) return;
    this.#asking.add(chainId);
    try {
      await rpc.request("eth_blockNumber", [], { timeoutMs: TIMEOUT_MS });
      this.problems.set(`chain ${chainId}`);
    } catch (error) {
      if (isRpcError(error)) this.problems.set(`chain ${chainId}`, `Chain ${chainId}: ${error.summary}`);
    } finally {
      this.#asking.delete(chainId);
    }
  }
}
