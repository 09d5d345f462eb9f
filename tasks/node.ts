import path from "node:path";
import type { NodeOptions, RunningNode } from "../src/node";
import { typedInteger } from "../src/base/amounts";
import { AtlasError } from "../src/base/errors";
import { check, uint } from "../src/base/input";
import { ATLAS_OPTION, chosenFork, FORK_OPTIONS } from "./chain-parameters";
import { SOURCES } from "./describe-deployment";
import type { Host } from "./host";
import { table } from "./printing";
import { closeOnSignal, readAuctionMs, readHostname, readPort } from "./serving";
import { defineTask, JSON_FLAG } from "./task";

const LOCALHOST_URL = "http://127.0.0.1:8545";

/** `atlas:node`: a lasting local chain with Atlas and WETH on it. */
export const node = defineTask({
  name: "atlas:node",
  description: "Runs a lasting local chain with Atlas and WETH on it",
  parameters: {
    port: { kind: "option", description: "The port to listen on, or 0 for any free one", default: "8545" },
    hostname: { kind: "option", description: "The address to listen on", default: "127.0.0.1" },
    gatewayPort: { kind: "option", description: "Also serve an auction gateway on this loopback port, or 0 for any" },
    auctionMs: { kind: "option", description: "How long the gateway's auctions take bids (default: 2000)" },
    release: { kind: "option", description: "The release of Atlas to run: 1.6.2, 1.6.3 or 1.6.4" },
    like: {
      kind: "option",
      description: "Run Atlas as on base or arbitrum: its release, escrow, surcharge and L1 fee",
    },
    l1Fee: { kind: "option", description: "With --like, what a byte of calldata costs on L1: wei, or as in 2gwei" },
    ...FORK_OPTIONS,
    atlas: ATLAS_OPTION,
    json: JSON_FLAG,
  },

  async run(args, host) {
    const [port, hostname] = [readPort(args.port, "--port"), readHostname(args.hostname)];
    const gateway = await readGateway(args.gatewayPort, args.auctionMs);
    const { startNode } = await import("../src/node");
    return startNode({
      root: host.layout.root,
      hostname,
      port,
      gateway,
      runtime: await readRuntime(args, host.config),
      atlas: args.atlas,
      deployments: host.config.deployments,
      startChain: async () => (await chosenFork(host, args)) ?? host.startChain(),
      report: (line) => host.report(line),
    });
  },

  describe: describeNode,

  linger: closeOnSignal,
});

async function readGateway(port?: string, auctionMs?: string): Promise<NodeOptions["gateway"]> {
  if (port === undefined && auctionMs === undefined) return undefined;
  if (port === undefined) {
    throw new AtlasError("INVALID_ARGUMENT", "--auction-ms is an option of the gateway.", "Add --gateway-port.");
  }
  return { port: readPort(port, "--gateway-port"), auctionMs: await readAuctionMs(auctionMs) };
}

async function readRuntime(
  { release, like, l1Fee }: { release?: string; like?: string; l1Fee?: string },
  config: Host["config"],
): Promise<NodeOptions["runtime"]> {
  const { chosenRelease, toRelease, toRollup } = await import("../src/protocol/runtime-choice");
  const { chooseRuntime } = await import("../src/deploy");
  const runtime = chooseRuntime(config, {
    release: release === undefined ? undefined : toRelease(release, "--release"),
    like: like === undefined ? undefined : toRollup(like, "--like"),
    l1Fee: l1Fee === undefined ? undefined : check(uint(64), check(typedInteger, l1Fee, "--l1-fee"), "--l1-fee"),
  });
  if (l1Fee !== undefined && runtime.like === undefined) {
    throw new AtlasError(
      "INVALID_ARGUMENT",
      "--l1-fee is a setting of a rollup.",
      "Add --like base or --like arbitrum.",
    );
  }
  // A wrong ATLAS_RELEASE is refused here, before the node empties its record.
  return { ...runtime, release: chosenRelease(runtime) };
}

function describeNode(running: RunningNode, { layout }: Host): string[] {
  const { url, chainId, fork, atlas, atlasSource, accounts, gateway } = running;
  const chain = fork ? `A fork of chain ${chainId} at block ${fork.block}` : `Chain ${chainId}`;
  const notes = [
    fork && atlasSource === "deployed" && "No Atlas is known on the forked chain, so the bundled runtime stands in.",
    !/^http:\/\/(127\.|\[::1\])/.test(url) && "Warning: whoever can reach this address controls the chain.",
    url === LOCALHOST_URL
      ? "Use it with --network localhost."
      : `Set networks.localhost.url to ${url}, and use it with --network localhost.`,
    "Ctrl-C stops it, and its state is then lost.",
  ];
  return [
    `${chain} is running at ${url}, for HTTP and WebSocket.`,
    ...(gateway ? [`Its gateway takes solvers at ${gateway.url}, and opens auctions at ${gateway.httpUrl}.`] : []),
    "",
    ...table({
      ...atlas,
      atlas: `${atlas.atlas} (${SOURCES[atlasSource]})`,
      release: running.release,
      weth: running.weth,
      accounts: `${accounts[0]} and ${accounts.length - 1} more, from networks.${layout.hardhat === 2 ? "hardhat" : "default"}.accounts`,
      record: path.relative(layout.root, running.record),
    }),
    "",
    ...notes.filter((note) => typeof note === "string"),
  ];
}
