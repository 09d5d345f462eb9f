import type { Host } from "../../tasks/host";
import type { ChainEngine } from "../node";

/** The host's forks and chains, on one Hardhat's engine. Nothing loads until a task starts one. */
export function localChains(engine: () => Promise<ChainEngine>): Pick<Host, "fork" | "startChain"> {
  return {
    fork: async (url, block) => (await import("../node")).startFork(await engine(), { url, block }),
    startChain: async () => (await import("../node")).startChain(await engine()),
  };
}
