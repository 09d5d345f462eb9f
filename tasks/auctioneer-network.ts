import path from "node:path";
import type { CoreContext } from "../src/core/context";
import type { Network, NetworkChain } from "../src/deploy";
import { AtlasError, isAtlasError } from "../src/base/errors";
import type { AuctioneerArguments, RunningAuctioneer } from "./auctioneer";
import { listIn, type TaskOptions } from "./auctioneer-options";
import type { Host } from "./host";
import { ignitionFolderOf } from "./operating";

/** Starts an auctioneer with a network's accounts, for modules in the project's record. */
export async function startOnNetwork(
  args: Pick<AuctioneerArguments, "modules" | "signatory" | "bundlers" | "data">,
  options: TaskOptions,
  host: Host,
  network: Network,
): Promise<RunningAuctioneer> {
  const [{ accountOf, accountsOf, keysOf, openChain, toAccount }, { findTarget, OperationContext }, live] =
    await Promise.all([import("../src/deploy"), import("../src/operate"), import("../src/gateway/live")]);
  const { root } = host.layout;
  const chain = await openChain(network);
  const context = new OperationContext({
    ...{ root, chain, ignitionFolder: ignitionFolderOf(host), configured: host.config.deployments[chain.id] },
    reporter: { report: (line) => host.report(line), approve: () => Promise.resolve() },
  });
  const modules = await Promise.all(args.modules.map((word) => findTarget(context, word)));
  const addresses = [...new Set(modules.map(({ address }) => address))];
  const { findDeployment } = await import("../src/core/connect/connect");
  const atlas = { ...(await findDeployment(chain.rpc, { module: addresses[0] })), rpc: chain.rpc };
  // Atlas does not tell where its Sorter is, and the record or the config may.
  const known = await context.atlas().catch((error: unknown) => {
    if (!isAtlasError(error)) throw error;
  });
  const sorter = known?.client.addresses.atlas === atlas.addresses.atlas ? known.client.addresses.sorter : undefined;

  const held = (given: string, option: string): Promise<string> => accountOf(chain, toAccount(given, option));
  const accounts = await accountsOf(chain);
  const signatory = await (args.signatory === undefined
    ? findSignatory(chain, atlas, addresses, accounts)
    : held(args.signatory, "--signatory"));
  const others = accounts.filter((account) => account !== signatory);
  const named = args.bundlers === undefined ? undefined : listIn(args.bundlers, "--bundlers");
  const usual = others.length > 0 ? others : [signatory];
  const bundlers = named ? await Promise.all(named.map((each) => held(each, "--bundlers"))) : usual;
  // With its key a transaction's hash is known before it is sent, and it can go to a private RPC.
  const keys = await keysOf(network);
  const signerOf = (account: string): string => keys.get(account) ?? account;

  const { dataFolder } = await import("../src/gateway/live/data-folder");
  const usesFolder = args.data !== undefined || options.journal === undefined;
  const data = usesFolder ? path.resolve(args.data ?? dataFolder(root, chain.id)) : undefined;
  const running = await live.createAuctioneer({
    sorter,
    ...options,
    ...(data && { journal: path.join(data, "journal.jsonl") }),
    rpc: chain.rpc,
    modules: addresses,
    auctioneer: signerOf(signatory),
    bundlers: bundlers.map(signerOf),
    drainOnSigterm: false,
  });
  const listed = modules.map(({ id, address }) => ({ name: id, address }));
  return { ...running, modules: listed, dryRun: options.dryRun ?? false, data };
}

/** The first account that is a signatory of every module. Failing that the first, for which the start says what to do. */
async function findSignatory(
  chain: NetworkChain,
  atlas: CoreContext,
  modules: string[],
  accounts: string[],
): Promise<string> {
  if (accounts.length === 0) {
    const remedy = `Add the auctioneer's key and the bundlers' to networks.${chain.name}.accounts in the Hardhat config.`;
    throw new AtlasError("NO_ACCOUNT", `Network ${chain.name} has no accounts.`, remedy);
  }
  const { readSignatories } = await import("../src/core/actions/signatories");
  const lists = await Promise.all(modules.map((module) => readSignatories(atlas, module)));
  return accounts.find((account) => lists.every((list) => list.includes(account))) ?? accounts[0];
}
