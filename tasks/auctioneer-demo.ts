import type { Network } from "../src/deploy";
import type { AuctioneerArguments, RunningAuctioneer } from "./auctioneer";
import { startOnNetwork } from "./auctioneer-network";
import type { TaskOptions } from "./auctioneer-options";
import { deploy } from "./deploy";
import type { Host } from "./host";
import { readPort } from "./serving";

/** The places among the chain's accounts. As in tests, the first is the governance and the second the user. */
const ACCOUNTS = { bundlers: [2, 4], solver: 4 } as const;

/** Starts a local chain, deploys the modules on it, and runs their auctioneer with a solver that always bids. */
export async function startOnLocalChain(
  args: AuctioneerArguments,
  options: TaskOptions,
  host: Host,
): Promise<RunningAuctioneer> {
  const [lib, { chooseRuntime }] = await Promise.all([import("../src/node"), import("../src/deploy")]);
  // The chain ends with this process, so its record must not replace that of a node which is running.
  const root = lib.temporaryFolder();
  const node = await lib.startNode({
    ...{ root, hostname: "127.0.0.1", port: readPort(args.nodePort ?? "0", "--node-port") },
    ...{ runtime: chooseRuntime(host.config), deployments: host.config.deployments },
    startChain: () => host.startChain(),
    report: (line) => host.report(line),
  });
  let running: RunningAuctioneer | undefined;
  try {
    const network: Network = { name: "local", inProcess: false, provider: node.provider };
    const local = { ...host, layout: { ...host.layout, root }, connect: () => Promise.resolve(network) };
    const modules = args.modules.length > 0 ? args.modules : [await lib.deployDemoModule(node)];
    // On a fork, an address is a module that is there already.
    for (const name of modules.filter((word) => !word.startsWith("0x"))) {
      const request = { name, constructorArgs: [], skipCheck: true, deployRuntime: false, redeploy: false, yes: true };
      await deploy.run(request as unknown as Parameters<typeof deploy.run>[0], local);
    }
    const bundlers = args.bundlers ?? (node.accounts.slice(...ACCOUNTS.bundlers).join(",") || undefined);
    const names = modules.map((word) => word.slice(word.lastIndexOf(":") + 1));
    const started = await startOnNetwork(
      { ...args, modules: names, bundlers },
      { journal: false, ...options },
      local,
      network,
    );
    running = started;
    const solver = await lib.startDemoSolver(node, node.accounts.at(ACCOUNTS.solver) ?? node.accounts[0], started.url);
    await started.subscribers(1);
    return {
      ...started,
      local: { url: node.url, atlas: node.atlas.atlas, solver: solver.address },
      close: () => started.close().then(() => node.close()),
    };
  } catch (error) {
    await running?.close();
    await node.close();
    throw error;
  }
}
