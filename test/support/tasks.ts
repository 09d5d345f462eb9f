import { mkdtempSync, readFileSync } from "node:fs";
import path from "node:path";
import type { Eip1193Provider } from "ethers";
import hre from "hardhat";
import { createProvider } from "hardhat/internal/core/providers/construction";
import type { HttpNetworkConfig, NetworksConfig } from "hardhat/types";
import { recordFile } from "../../src/deploy/record/file";
import type { DeploymentRecord } from "../../src/deploy/record/schema";
import { createHost } from "../../src/hardhat/v2/host";
import type { Host } from "../../tasks/host";
import type { Arguments, Task } from "../../tasks/task";
import { scratchFolder } from "./scratch";

// Loading this repository's build for stack traces would take each atlas:node seconds.
const NO_BUILDS = Object.create(hre.artifacts, { getBuildInfoPaths: { value: async () => [] } });

/** A host with this repository's contracts, an empty project folder, and its progress kept in `reported`. */
export function testHost(changes: Partial<Host> = {}): Host & { reported: string[] } {
  const host = createHost({ ...hre, artifacts: NO_BUILDS });
  const reported: string[] = [];
  const layout = { ...host.layout, root: mkdtempSync(path.join(scratchFolder(), "project ")) };
  const cacheFolder = path.join(layout.root, "cache");
  // The repository is built before its tests run.
  return {
    ...host,
    layout,
    cacheFolder,
    compile: async () => {},
    report: (line) => void reported.push(line),
    reported,
    ...changes,
  };
}

/** Runs a task with the defaults that the command line gives to what is left out. */
export function runWith<P extends Task["parameters"], Result>(
  task: Task<P, Result>,
  host: Host,
  args: Partial<Arguments<P>>,
) {
  const defaults = Object.entries(task.parameters).map(([name, parameter]) => [
    name,
    {
      flag: false,
      rest: [],
      positional: undefined,
      optional: undefined,
      option: "default" in parameter ? parameter.default : undefined,
    }[parameter.kind],
  ]);
  return task.run({ ...Object.fromEntries(defaults), ...args }, host);
}

/** The host's `connect` for a node in another process, through Hardhat's own HTTP provider and gas settings. */
export function httpNetwork(
  url: string,
  settings: Partial<HttpNetworkConfig> = {},
  name = "live",
): Pick<Host, "connect"> {
  const networks: NetworksConfig = {
    ...hre.config.networks,
    [name]: { ...hre.config.networks.localhost, url, ...settings },
  };
  return {
    async connect() {
      const provider = await createProvider({ ...hre.config, networks }, name);
      return createHost({ ...hre, network: { name, config: networks[name], provider } }).connect();
    },
  };
}

type Request = { method: string; params: unknown[] };

/** The same host, with `intercept` between it and its network. `forward` asks the real one. */
export function intercepted<H extends Host>(
  host: H,
  intercept: (request: Request, forward: () => Promise<unknown>) => unknown,
): H {
  return {
    ...host,
    async connect() {
      const network = await host.connect();
      const provider: Eip1193Provider = {
        request: async (request) => intercept(request as Request, () => network.provider.request(request as Request)),
      };
      return { ...network, provider };
    },
  };
}

/** A project's record of a chain, as it is on the disk. */
export function savedRecord({ layout }: Host, chainId: number): DeploymentRecord {
  return JSON.parse(readFileSync(recordFile(layout.root, chainId), "utf8"));
}
