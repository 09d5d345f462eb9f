import path from "node:path";
import { AtlasError } from "../../base/errors";
import { isRpcError } from "../../chain/errors";
import type { Rpc } from "../../chain/ports";
import { getChainId } from "../../chain/reads";
import { createRpc } from "../../chain/rpc";
import { hasCalculator } from "../../core/price";
import { createLog, type Log } from "../../service/log";
import { Secrets } from "../../service/secrets";
import { createAuctions } from "../serve";
import type { GatewaySettings } from "../settings";
import { Bookkeeper } from "./bookkeeper";
import { Bundlers } from "./bundlers";
import { dataFolder } from "./data-folder";
import { GasBudget } from "./gas-budget";
import { OperationJournal } from "./journal";
import { AuctioneerMetrics } from "./metrics";
import { checkSignatory, connectModules } from "./modules";
import { ChainMonitor } from "./monitor";
import type { LiveSettings } from "./options";
import type { LiveParts } from "./parts";
import { toLiveAccount } from "./signers";
import { Users } from "./users";

/** How many times the limit on a message is read, to name the field that is too long. */
const READ_FACTOR = 16;
const PING_MS = 30_000;
/** A shorter API key would be hidden wherever its letters happen to occur. */
const MIN_SECRET_LENGTH = 6;

/** Reads the chain, checks the modules and signers against it, and makes the parts. It opens no file and no port. */
export async function assemble(settings: LiveSettings): Promise<{ parts: LiveParts; transport: GatewaySettings }> {
  const { policy, bundling } = settings;
  const rpc = isRpc(settings.rpc) ? settings.rpc : createRpc(settings.rpc);
  const relay = bundling.privateRpc ? createRpc(bundling.privateRpc, { name: "The private RPC" }) : undefined;
  const chainId = await checkChain(rpc, relay, settings.chainId);
  const { clock } = rpc;
  const log = createLog(secretsOf(settings, [...rpc.urls, ...(relay?.urls ?? [])]), settings.log);

  const signatory = await toLiveAccount(rpc, settings.auctioneer, "auctioneer");
  const given = settings.bundlers?.map((signer, index) => toLiveAccount(rpc, signer, `bundlers[${index}]`));
  const accounts = given ? await Promise.all(given) : [signatory];
  const modules = await connectModules(rpc, settings);
  for (const refusal of await Promise.all(modules.map((module) => checkSignatory(module, signatory.address)))) {
    if (refusal) throw refusal;
  }

  const isRollup = modules.some(({ context }) => hasCalculator(context));
  const bundlers = new Bundlers(rpc, accounts, bundling, { relay, isRollup });
  const monitor = new ChainMonitor({ bundlers, log, modules, rpc, settings, signatory }, relay);
  const metrics = new AuctioneerMetrics(modules.map(({ address }) => address));
  const journalFile = settings.journal ?? path.join(dataFolder(".", chainId), "journal.jsonl");
  const booksFile = settings.books ?? (journalFile && booksBeside(journalFile));
  const transport = { ...transportOf(settings, log), clock };
  const parts: LiveParts = {
    ...{ settings, rpc, chainId, modules, signatory, bundlers, monitor, metrics, log },
    ...createAuctions(transport),
    users: new Users(policy, clock),
    budget: new GasBudget(policy.gasBudgetPerHour, policy.userShare, clock),
    journal: new OperationJournal(journalFile, clock),
    books: new Bookkeeper(booksFile, { chainId, log, metrics, monitor, rpc }),
  };
  return { parts, transport };
}

// Two instances may keep their journals in one folder, so only the usual name gets the usual books.
function booksBeside(journal: string): string {
  const { dir, base, name } = path.parse(journal);
  return path.join(dir, base === "journal.jsonl" ? "books.jsonl" : `${name}.books.jsonl`);
}

// The task has a chain already, which knows its network's name and URL.
function isRpc(source: LiveSettings["rpc"]): source is Rpc & LiveSettings["rpc"] {
  return typeof source === "object" && "pin" in source && "clock" in source;
}

async function checkChain(rpc: Rpc, relay: Rpc | undefined, wanted: number | undefined): Promise<number> {
  const chainId = await getChainId(rpc);
  if (wanted !== undefined && wanted !== chainId) {
    throw new AtlasError("WRONG_CHAIN", `The node is on chain ${chainId}, and chainId is ${wanted}.`, "Correct rpc.");
  }
  const relayed = await (relay && getChainId(relay))?.catch((error: unknown) => {
    if (isRpcError(error, "unsupported", "refused")) return undefined;
    throw error;
  });
  if (relayed === undefined || relayed === chainId) return chainId;
  const summary = `The private RPC is on chain ${relayed}, and the node on chain ${chainId}.`;
  throw new AtlasError("WRONG_CHAIN", summary, "Correct bundling.privateRpc.");
}

function secretsOf({ auctioneer, bundlers = [], policy }: LiveSettings, urls: string[]): Secrets {
  const keys = [auctioneer, ...bundlers]
    .filter((signer) => typeof signer === "string")
    .filter(({ length }) => length >= 64);
  const apiKeys = policy.apiKeys.filter(({ length }) => length >= MIN_SECRET_LENGTH);
  return new Secrets(urls, [...keys.map((key) => key.trim()), ...apiKeys]);
}

function transportOf({ host, port, origins, proxies, limits }: LiveSettings, log: Log): GatewaySettings {
  return {
    ...{ host, port, origins, proxies, limits },
    readBytes: READ_FACTOR * limits.messageBytes,
    exposure: { connectionsPerAddress: limits.connectionsPerAddress, pingMs: PING_MS },
    logsAuctions: false,
    log: (message) => log("info", "solver.refused", { message }),
  };
}
