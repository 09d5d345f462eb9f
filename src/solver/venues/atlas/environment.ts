import { getAddress, isAddress, JsonRpcProvider, Wallet } from "ethers";
import { AtlasError } from "../../../base/errors";
import { type AtlasClient, connectAtlas } from "../../../sdk";
import { knownDeployment } from "../../../sdk/address-book";
import type { AtlasVenueOptions } from "./types";

type Environment = Record<string, string | undefined>;

const VARIABLES = {
  RPC_URL: "a node's http:// or https:// URL",
  GATEWAY_URL: "the gateway's ws:// or wss:// URL",
  MODULES: "the addresses of the modules to bid on, with commas between them",
  SOLVERS: "the addresses of your solver contracts, with commas between them",
  PRIVATE_KEYS: "the key of each solver's bonded owner, in the same order",
  ATLAS: "the address of Atlas, or leave it out on a chain that the address book knows",
  AUCTION_MS: "how many milliseconds an auction lasts, or leave it out for 2000",
};
type Variable = keyof typeof VARIABLES;

/**
 * Options for `atlasVenue` from `RPC_URL`, `GATEWAY_URL`, `MODULES`, `SOLVERS`, `PRIVATE_KEYS`, and if they are set,
 * `ATLAS` and `AUCTION_MS`. No error repeats a value.
 */
export async function atlasOptionsFromEnv(env: Environment = process.env): Promise<AtlasVenueOptions> {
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
  if (signers.length !== solvers.length) {
    const summary = `SOLVERS has ${solvers.length} entries and PRIVATE_KEYS has ${signers.length}.`;
    throw new AtlasError("INVALID_CONFIG", summary, "Give one key for each solver: a solver admits only its owner.");
  }
  const bidders = signers.map((signer, index) => ({ signer, contract: solvers[index] }));
  return { url, client: await connect(rpcUrl, atlas), modules, bidders, auctionMs };
}

async function connect(url: string, atlas: string | undefined): Promise<AtlasClient> {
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
  if (!atlas && !knownDeployment(chainId)) {
    const summary = `ATLAS is not set, and the address book has no Atlas on chain ${chainId}.`;
    throw new AtlasError("INVALID_CONFIG", summary, "Set it to the address of Atlas, which atlas:status prints.");
  }
  return connectAtlas(new JsonRpcProvider(url, chainId, settings), atlas);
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
