import type { Host } from "../../tasks/host";
import type { Engine } from "../node/engine";

/** The host's forks and chains, on one Hardhat's engine. Nothing loads until a task starts one. */
export function localChains(engine: () => Promise<Engine>): Pick<Host, "fork" | "startChain"> {
  return {
    fork: async (url, block) => (await import("../node/start")).startFork(await engine(), { url, block }),
    startChain: async () => (await import("../node/start")).startChain(await engine()),
  };
}
