import type { Host } from "../../tasks/host";
import type { Engine } from "../deploy/local/engine";

/** The host's forks and chains, on one Hardhat's engine. Nothing loads until a task starts one. */
export function localChains(engine: () => Promise<Engine>): Pick<Host, "fork" | "startChain"> {
  return {
    fork: async (url, block) => (await import("../deploy/local/start")).startFork(await engine(), { url, block }),
    startChain: async () => (await import("../deploy/local/start")).startChain(await engine()),
  };
}
