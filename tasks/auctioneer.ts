import type { Auctioneer } from "../src/gateway/live";
import { AtlasError } from "../src/base/errors";
import { table } from "./printing";
import { closeOnSignal } from "./serving";
import { type Arguments, defineTask, JSON_FLAG } from "./task";

const PARAMETERS = {
  modules: { kind: "rest", description: "The modules to serve, by name or address" },
  signatory: {
    kind: "option",
    description: "The account that signs. Default: the network's first that is a signatory",
  },
  bundlers: {
    kind: "option",
    description: "The accounts that send, with commas between them. Default: all the others",
  },
  port: { kind: "option", description: "The port to listen on, or 0 for any free one (default: 8547)" },
  hostname: { kind: "option", description: "The address to listen on (default: 127.0.0.1)" },
  origins: {
    kind: "option",
    description: "The pages that may call it, as in https://app.example, with commas between them",
  },
  auctionMs: { kind: "option", description: "How long an auction takes bids, unless the app says (default: 2000)" },
  gasBudget: { kind: "option", description: "What may go to gas that is not refunded, in an hour (default: 0.25)" },
  privateRpc: { kind: "option", description: "Send metacalls to this URL, and not to the network's" },
  data: {
    kind: "option",
    description: "The folder of the journal and the books (default: .atlas/auctioneer/CHAIN_ID)",
  },
  options: { kind: "option", description: "A JSON file with further options of createAuctioneer, such as policy" },
  nodePort: { kind: "option", description: "With no network, the port of the local chain (default: any free one)" },
  dryRun: { kind: "flag", description: "Run and simulate auctions, and send nothing" },
  json: JSON_FLAG,
} as const;

/** The arguments of `atlas:auctioneer`. */
export type AuctioneerArguments = Arguments<typeof PARAMETERS>;

/** An auctioneer that the task has started. As JSON, it is what `--json` prints. */
export interface RunningAuctioneer extends Auctioneer {
  modules: { name?: string; address: string }[];
  dryRun: boolean;
  /** The folder of the journal and the books, if they are kept. */
  data?: string;
  /** With no network, the chain that it started, and the solver that bids there. */
  local?: { url: string; atlas: string; solver: string };
}

/** `atlas:auctioneer MODULE…`: runs the auctions of modules, and sends their metacalls. */
export const auctioneer = defineTask({
  name: "atlas:auctioneer",
  description: "Runs the auctioneer and bundler of Atlas modules",
  parameters: PARAMETERS,

  async run(args, host): Promise<RunningAuctioneer> {
    const { readTaskOptions } = await import("./auctioneer-options");
    const options = await readTaskOptions(args);
    const network = await host.connect();
    if (network.inProcess) return (await import("./auctioneer-demo")).startOnLocalChain(args, options, host);
    if (args.modules.length === 0) {
      const remedy = `Name them, as in: npx hardhat atlas:auctioneer Rebate --network ${network.name}`;
      throw new AtlasError("INVALID_ARGUMENT", "atlas:auctioneer was given no module to serve.", remedy);
    }
    if (args.nodePort !== undefined) {
      throw new AtlasError("INVALID_ARGUMENT", "--node-port is for the local chain.", "Leave it out, or --network.");
    }
    return (await import("./auctioneer-network")).startOnNetwork(args, options, host, network);
  },

  describe: describeAuctioneer,
  linger: closeOnSignal,
});

function describeAuctioneer(running: RunningAuctioneer): string[] {
  const { httpUrl, url, metricsUrl, chainId, modules, bundlers, local } = running;
  const notes = [
    local && "This is a local chain, whose state is lost at the end. Its demonstration solver bids in every auction.",
    running.dryRun && "This is a dry run: nothing is sent.",
    "Ctrl-C or SIGTERM stops it, once the auctions under way have ended.",
  ];
  return [
    `The auctioneer of chain ${chainId} is running.`,
    "",
    ...table({
      apps: httpUrl,
      solvers: url,
      health: `${metricsUrl}/health`,
      metrics: `${metricsUrl}/metrics`,
      chain: local?.url,
      modules: modules.map(({ name, address }) => (name ? `${name} at ${address}` : address)).join(", "),
      signatory: running.auctioneer,
      bundlers: bundlers.length > 3 ? `${bundlers[0]} and ${bundlers.length - 1} more` : bundlers.join(", "),
      "journal and books": running.data,
    }),
    "",
    ...notes.filter((note) => typeof note === "string"),
  ];
}
