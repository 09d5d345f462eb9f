import { nodeAccount } from "../chain/node-account";
import type { Release } from "../protocol/releases";
import { chosenRelease } from "../protocol/runtime-choice";
import type { AtlasAddresses, AtlasClient } from "../sdk";
import type { Eip1193 } from "../chain/transport";
import type { ForkPoint } from "../chain/fork";
import {
  accountOf,
  accountsOf,
  type ConfiguredDeployment,
  DeploymentSender,
  deployRuntime,
  deployWeth,
  findAtlas,
  findWeth,
  type FoundAtlas,
  type NetworkChain,
  openChain,
  type RecordHandle,
  type RuntimeOptions,
  withRecord,
} from "../deploy";
import type { LocalNetwork } from "./engine";
import { type NodeGatewayOptions, type HeldGateway, holdGateway } from "./gateway";
import { holdPort } from "./port";

/** What to start, and where. */
export interface NodeOptions {
  root: string;
  hostname: string;
  port: number;
  /** The value of `--atlas`. */
  atlas?: string;
  deployments: Record<number, ConfiguredDeployment | undefined>;
  /** For a chain that has no Atlas. */
  runtime: RuntimeOptions;
  gateway?: NodeGatewayOptions;
  startChain: () => Promise<LocalNetwork>;
  report: (line: string) => void;
}

/** A chain that is being served, with Atlas and WETH on it. As JSON, it is what `atlas:node --json` prints. */
export interface RunningNode {
  url: string;
  chainId: number;
  fork?: ForkPoint;
  atlas: AtlasAddresses;
  atlasSource: FoundAtlas["source"] | "deployed";
  release: Release;
  weth: string;
  /** Funded, and signed for by the node. */
  accounts: string[];
  record: string;
  gateway?: { url: string; httpUrl: string };
  /** The chain, with no socket in between. It is not enumerable. */
  provider: Eip1193;
  close(): Promise<void>;
}

/** Starts a lasting chain, and resolves once it answers. */
export async function startNode(options: NodeOptions): Promise<RunningNode> {
  // The port comes first, so that a second node fails before it touches the record of the one that is running.
  const port = await holdPort(options.hostname, options.port);
  let gateway: HeldGateway | undefined;
  try {
    gateway = options.gateway && (await holdGateway(options.gateway, options.report));
    const network = await options.startChain();
    // To the record it is a node like any other, since other processes will use it.
    const chain = { ...(await openChain(network)), inProcess: false };
    await withRecord(options.root, chain, ignore, forgetEarlierNode);
    const { client, ...provisioned } = await withRecord(options.root, chain, options.report, (open) =>
      provision(chain, open, options),
    );
    const accounts = await accountsOf(chain);

    const server = await network.serve();
    port.forwardTo(server.port);
    gateway?.settleOn({
      context: client,
      accounts: accounts.map((account) => nodeAccount(client.rpc, account)),
    });
    const { address, family, port: number } = port.address;
    const running: RunningNode = {
      provider: network.provider,
      url: `http://${family === "IPv6" ? `[${address}]` : address}:${number}`,
      chainId: chain.id,
      fork: network.forked,
      ...provisioned,
      release: client.release,
      accounts,
      ...(gateway && { gateway: { url: gateway.url, httpUrl: gateway.httpUrl } }),
      async close() {
        await gateway?.close();
        await port.close();
        await server.close();
      },
    };
    return Object.defineProperty(running, "provider", { enumerable: false });
  } catch (error) {
    await gateway?.close();
    await port.close();
    throw error;
  }
}

function ignore(): void {}

// An earlier fork's copy of the real record would hide whatever has been deployed for real since.
function forgetEarlierNode(open: RecordHandle): Promise<void> {
  Object.assign(open.record, { atlas: undefined, weth: undefined, pending: undefined, contracts: {}, support: {} });
  return Promise.resolve(open.save());
}

async function provision(
  chain: NetworkChain,
  open: RecordHandle,
  options: NodeOptions,
): Promise<Pick<RunningNode, "atlas" | "atlasSource" | "weth" | "record"> & { client: AtlasClient }> {
  const sender = new DeploymentSender(chain, await accountOf(chain), open, {
    report: ignore,
    approve: () => Promise.resolve(),
  });
  // A new chain that is no fork is empty, whatever the config says of its id.
  const sources = {
    record: open.record,
    configured: chain.kind === "fork" ? options.deployments[chain.id] : undefined,
  };
  const found = await findAtlas(chain, { ...sources, given: options.atlas });
  const client = found?.client ?? (await deployRuntime(sender, options.runtime));
  const wanted = chosenRelease(options.runtime);
  if (found && wanted && wanted !== client.release) {
    options.report(`The forked chain's Atlas is release ${client.release}, and is used in place of ${wanted}.`);
  }
  const { addresses } = client;
  const weth = (await findWeth(chain, sources)) ?? (await deployWeth(sender));
  Object.assign(open.record, { atlas: { ...addresses }, weth });
  open.save();
  return { client, atlas: addresses, atlasSource: found?.source ?? "deployed", weth, record: open.file! };
}
