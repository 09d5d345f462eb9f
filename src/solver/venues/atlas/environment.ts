import { type Provider, Wallet } from "ethers";
import { connectAtlas } from "../../../adapters/ethers/client";
import { ethersRpc } from "../../../adapters/ethers/rpc";
import { AtlasError } from "../../../base/errors";
import { httpUrl } from "../../../base/input";
import type { Rpc } from "../../../chain/ports";
import { readAddress } from "../../../core/read";
import { failoverProvider } from "../../kit/chains";
import { isSet, listOf, type Parse, parseAddress, readVariable, type Variables } from "../../kit/variables";
import type { AtlasVenueOptions, Bidder } from "./types";

const VARIABLES = {
  RPC_URL: "a node's http:// or https:// URL, or several with commas between them",
  GATEWAY_URL: "the gateway's ws:// or wss:// URL",
  MODULES: "the addresses of the modules to bid on, with commas between them",
  SOLVERS: "the addresses of your solver contracts, with commas between them",
  PRIVATE_KEYS: "your bonded bidding keys, with commas between them",
  ATLAS: "the address of Atlas, or leave it out to take it from the modules",
  AUCTION_MS: "how many milliseconds an auction lasts, or leave it out for 2000",
  OPEN_BIDS_PER_SIGNER: "how many bids each key may have open, or leave it out for 1",
  RESULTS_URL: "the http:// or https:// URL that answers result queries, or leave it out for the gateway's",
};
type Variable = keyof typeof VARIABLES;

/** A comma can also be part of a URL. */
const URL_SEPARATOR = /,*\s[\s,]*|,+(?=\w+:\/\/|$)/;

const PARSERS = {
  RPC_URL: listOf((text) => httpUrl.read(text), URL_SEPARATOR),
  GATEWAY_URL: (text: string) => (/^wss?:/i.test(text) && URL.canParse(text) ? text : undefined),
  MODULES: listOf(parseAddress),
  SOLVERS: listOf(parseAddress),
  PRIVATE_KEYS: listOf(parseWallet),
  ATLAS: parseAddress,
  AUCTION_MS: parseCount,
  OPEN_BIDS_PER_SIGNER: parseCount,
  RESULTS_URL: (text: string) => httpUrl.read(text),
} satisfies Record<Variable, Parse<unknown>>;
type Values = { [Name in Variable]: NonNullable<ReturnType<(typeof PARSERS)[Name]>> };

const REQUIRED: Variable[] = ["RPC_URL", "GATEWAY_URL", "MODULES", "SOLVERS", "PRIVATE_KEYS"];

/**
 * Options for `atlasVenue` from `RPC_URL`, `GATEWAY_URL`, `MODULES`, `SOLVERS`, `PRIVATE_KEYS`, and if they are set,
 * `ATLAS`, `AUCTION_MS`, `OPEN_BIDS_PER_SIGNER` and `RESULTS_URL`. Of several nodes in `RPC_URL`, the next is asked when
 * one fails. No error shows a key or a URL.
 * @example engine.add(atlasVenue(await atlasOptionsFromEnv()), strategy);
 */
export async function atlasOptionsFromEnv(
  env: Record<string, string | undefined> = process.env,
): Promise<AtlasVenueOptions> {
  const read = <Name extends Variable>(name: Name): Values[Name] => readAtlasVariable(env, name);
  const [, url, modules] = [read("RPC_URL"), read("GATEWAY_URL"), read("MODULES")];
  const optional = <Name extends Variable>(name: Name): Values[Name] | undefined =>
    isSet(env, name) ? read(name) : undefined;
  const [atlas, auctionMs] = [optional("ATLAS"), optional("AUCTION_MS")];
  const [openBidsPerSigner, resultsUrl] = [optional("OPEN_BIDS_PER_SIGNER"), optional("RESULTS_URL")];
  const { provider, bidders } = biddersFromEnv(env);
  const client = await connectAtlas(provider, await atlasOfModules(ethersRpc(provider), modules, atlas));
  return { url, client, modules, bidders, auctionMs, openBidsPerSigner, resultsUrl };
}

/** The bidders, and a provider over the nodes. */
export function biddersFromEnv(env: Variables): { provider: Provider; bidders: Bidder[] } {
  const read = <Name extends Variable>(name: Name): Values[Name] => readAtlasVariable(env, name);
  const [rpcUrls, solvers, signers] = [read("RPC_URL"), read("SOLVERS"), read("PRIVATE_KEYS")];
  if (solvers.length !== 1 && solvers.length !== signers.length) {
    const summary = `SOLVERS has ${solvers.length} entries and PRIVATE_KEYS has ${signers.length}.`;
    throw new AtlasError("INVALID_CONFIG", summary, "Give one solver for all keys, or one for each in the same order.");
  }
  const bidders = signers.map((signer, index) => ({ signer, contract: solvers[index] ?? solvers[0] }));
  return { provider: failoverProvider(rpcUrls), bidders };
}

/** The error of each variable that is missing or wrong. */
export function atlasVariableErrors(env: Variables, needsGateway: boolean): unknown[] {
  const required = REQUIRED.filter((name) => needsGateway || (name !== "GATEWAY_URL" && name !== "MODULES"));
  const names = (Object.keys(VARIABLES) as Variable[]).filter((name) => required.includes(name) || isSet(env, name));
  return names.flatMap((name) => {
    try {
      readAtlasVariable(env, name);
      return [];
    } catch (error) {
      return [error];
    }
  });
}

function readAtlasVariable<Name extends Variable>(env: Variables, name: Name): Values[Name] {
  return readVariable(env, name, VARIABLES[name], PARSERS[name] as Parse<Values[Name]>);
}

/** A chain can have several deployments of Atlas, as Monad has, so the address book cannot tell which a module uses. */
async function atlasOfModules(rpc: Rpc, modules: string[], given: string | undefined): Promise<string> {
  const answers = await Promise.all(modules.map((module) => readAddress(rpc, module, "ATLAS()")));
  const named = new Set([given, ...answers].filter((atlas) => atlas !== undefined));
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

function parseCount(text: string): number | undefined {
  return /^0*[1-9]\d{0,8}$/.test(text) ? Number(text) : undefined;
}

/** A private key as a wallet. */
export function parseWallet(key: string): Wallet | undefined {
  try {
    return new Wallet(key);
  } catch {
    return undefined;
  }
}
