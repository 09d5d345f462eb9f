import { getAddress, isAddress, JsonRpcProvider, type Provider, Wallet } from "ethers";
import { AtlasError } from "../../../base/errors";
import { IDAppControl__factory } from "../../../generated";
import { type AtlasClient, connectAtlas } from "../../../sdk";
import { tryRead } from "../../../sdk/chain";
import type { AtlasVenueOptions } from "./types";

type EnvironmentVariables = Record<string, string | undefined>;

const VARIABLES = {
  RPC_URL: "a node's http:// or https:// URL",
  GATEWAY_URL: "the gateway's ws:// or wss:// URL",
  MODULES: "the addresses of the modules to bid on, with commas between them",
  SOLVERS: "the addresses of your solver contracts, with commas between them",
  PRIVATE_KEYS: "your bonded bidding keys, with commas between them",
  ATLAS: "the address of Atlas, or leave it out to take it from the modules",
  AUCTION_MS: "how many milliseconds an auction lasts, or leave it out for 2000",
};
type Variable = keyof typeof VARIABLES;

/**
 * Options for `atlasVenue` from `RPC_URL`, `GATEWAY_URL`, `MODULES`, `SOLVERS`, `PRIVATE_KEYS`, and if they are set,
 * `ATLAS` and `AUCTION_MS`. No error repeats a value.
 */
export async function atlasOptionsFromEnv(env: EnvironmentVariables = process.env): Promise<AtlasVenueOptions> {
  const read = <Value>(name: Variable, parse: (text: string) => Value | false): Value => {
    const text = env[name]?.trim();
    const value = text && parse(text);
    if (value) return value;
    throw new AtlasError(
      "INVALID_CONFIG",
      `${name} is not ${text ? "valid" : "set"}.`,
      `Set it to ${VARIABLES[name]}.`,
    );
  };
  const isSet = (name: Variable): boolean => Boolean(env[name]?.trim());

  const rpcUrl = read("RPC_URL", (text) => /^https?:/i.test(text) && URL.canParse(text) && text);
  const url = read("GATEWAY_URL", (text) => /^wss?:/i.test(text) && URL.canParse(text) && text);
  const [modules, solvers] = [read("MODULES", listOf(toAddress)), read("SOLVERS", listOf(toAddress))];
  const signers = read("PRIVATE_KEYS", listOf(toWallet));
  const atlas = isSet("ATLAS") ? read("ATLAS", toAddress) : undefined;
  const auctionMs = isSet("AUCTION_MS") ? read("AUCTION_MS", (text) => /^\d{1,9}$/.test(text) && +text) : undefined;
  if (solvers.length !== 1 && solvers.length !== signers.length) {
    const summary = `SOLVERS has ${solvers.length} entries and PRIVATE_KEYS has ${signers.length}.`;
    throw new AtlasError("INVALID_CONFIG", summary, "Give one solver for all keys, or one for each in the same order.");
  }
  const bidders = signers.map((signer, index) => ({ signer, contract: solvers[index] ?? solvers[0] }));
  return { url, client: await connect(rpcUrl, atlas, modules), modules, bidders, auctionMs };
}

async function connect(url: string, atlas: string | undefined, modules: string[]): Promise<AtlasClient> {
  // By default ethers holds each request for 10 ms and repeats an answer for 250, and a bid can afford neither.
  const settings = { staticNetwork: true, batchStallTime: 0, cacheTimeout: -1 };
  // A provider that has to detect its network tries for ever.
  const probe = new JsonRpcProvider(url, 1, settings);
  const chainId = await probe.send("eth_chainId", []).then(Number, () => NaN);
  probe.destroy();
  if (!Number.isSafeInteger(chainId)) {
    throw new AtlasError(
      "NETWORK_UNREACHABLE",
      "No node answers at RPC_URL.",
      "Check the URL, and that the node runs.",
    );
  }
  const provider = new JsonRpcProvider(url, chainId, settings);
  return connectAtlas(provider, await atlasOfModules(provider, modules, atlas));
}

/** A chain can have several deployments of Atlas, as Monad has, so the address book cannot tell which a module uses. */
async function atlasOfModules(provider: Provider, modules: string[], given: string | undefined): Promise<string> {
  const answers = modules.map((module) => tryRead(IDAppControl__factory.connect(module, provider).ATLAS()));
  const named = new Set([given, ...(await Promise.all(answers))].filter((atlas) => atlas !== undefined));
  if (named.size === 1) return [...named][0];
  if (named.size === 0) {
    const remedy = "Check MODULES, and that RPC_URL is a node of their chain. A module with no ATLAS() needs ATLAS.";
    throw new AtlasError("NOT_A_MODULE", "No address in MODULES is a module that names its Atlas.", remedy);
  }
  throw new AtlasError(
    "INVALID_CONFIG",
    `${given ? "ATLAS and MODULES" : "MODULES"} name several deployments of Atlas: ${[...named].join(", ")}.`,
    given ? "Leave ATLAS out, or correct it." : "Run one bot for each, since a bond and a solver belong to one.",
  );
}

function listOf<Item>(parse: (text: string) => Item | false): (text: string) => Item[] | false {
  return (text) => {
    const items = (text.match(/[^\s,]+/g) ?? [""]).map(parse);
    return !items.includes(false) && (items as Item[]);
  };
}

function toAddress(text: string): string | false {
  return isAddress(text) && getAddress(text);
}

function toWallet(key: string): Wallet | false {
  try {
    return new Wallet(key);
  } catch {
    return false;
  }
}
