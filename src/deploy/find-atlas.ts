import { address as addressRule } from "../base/address";
import { AtlasError, isAtlasError } from "../base/errors";
import { check } from "../base/input";
import { getCode } from "../chain/reads";
import { findDeployment } from "../core/connect/connect";
import type { Deployment } from "../core/context";
import { sameAddress } from "../protocol/operations";
import type { AtlasAddresses, AtlasClient } from "../sdk";
import { knownDeployment } from "../protocol/address-book";
import type { NetworkChain } from "./network/chain";
import type { ChainInfo } from "./network/identify";
import type { DeploymentRecord } from "./record/schema";

/** One chain's entry in the config's `atlas.deployments`. */
export interface ConfiguredDeployment extends Partial<AtlasAddresses> {
  /** The wrapped native token, for solvers. */
  readonly weth?: string;
}

/** Where to look for Atlas, besides the built-in book. */
export interface AtlasSources {
  /** The value of `--atlas`. */
  given?: string;
  configured?: ConfiguredDeployment;
  record: DeploymentRecord;
  /** The id of a recorded contract, whose own Atlas comes before the record's usual one. */
  id?: string;
  /** Finds the Atlas of a module that is known. A chain can have several, as Monad has, and the book lists one. */
  ofModule?: () => Promise<string | undefined>;
}

/** An Atlas that the chain has confirmed. */
export interface FoundAtlas {
  client: AtlasClient;
  source: "--atlas" | "config" | "module" | "record" | "book";
}

const ORIGINS = {
  "--atlas": "That address came from --atlas.",
  config: "That address came from atlas.deployments in the Hardhat config.",
  module: "That address came from the module. Override it with --atlas.",
  record: "That address came from this project's record of the chain, under deployments/. Override it with --atlas.",
  book: "That address came from the built-in address book. Override it with --atlas.",
};

/** The Atlas that `locateAtlas` finds, with a client for it. */
export async function findAtlas(chain: NetworkChain, sources: AtlasSources): Promise<FoundAtlas | undefined> {
  const found = await locateAtlas(chain, sources);
  // Loaded only here, so that look-up.ts loads no ethers.
  const { createClient } = await import("../adapters/ethers/client");
  return found && { client: createClient(chain.provider, found.deployment), source: found.source };
}

/** Looks at `--atlas`, the config, a known module, the record and the book, and checks the first address that it finds. */
export async function locateAtlas(
  chain: ChainInfo,
  sources: AtlasSources,
): Promise<{ deployment: Deployment; source: FoundAtlas["source"] } | undefined> {
  const { configured, record } = sources;
  const listed = knownDeployment(chain.id);
  const chosen = await chooseAddress(chain, sources);
  if (!chosen) return undefined;
  const { source, atlas } = chosen;

  // Atlas does not know its Sorter, so any source that describes the same Atlas may supply it. The book is among
  // them because a fork that reports an id of its own hides the book from connectAtlas.
  const book = listed && { atlas: listed.atlas, sorter: listed.sorter };
  const details = [book, record.atlas, configured].filter((other) => other?.atlas && sameAddress(other.atlas, atlas));
  const addresses = details.reduce<ConfiguredDeployment>((all, other) => ({ ...all, ...other }), {});
  try {
    return { deployment: await findDeployment(chain.rpc, { ...addresses, atlas }), source };
  } catch (error) {
    if (!isAtlasError(error) || !["NOT_ATLAS", "ATLAS_TOO_OLD", "ADDRESS_MISMATCH"].includes(error.code)) throw error;
    if (source === "record" && chain.kind === "development") return undefined;
    const stale = source === "record" && error.code === "NOT_ATLAS";
    throw new AtlasError(stale ? "RECORD_STALE" : error.code, error.summary, `${ORIGINS[source]} ${error.remedy}`);
  }
}

async function chooseAddress(
  chain: ChainInfo,
  { given, configured, record, id, ofModule }: AtlasSources,
): Promise<{ source: FoundAtlas["source"]; atlas: string } | undefined> {
  if (given !== undefined) return { source: "--atlas", atlas: check(addressRule, given.trim(), "--atlas") };
  if (configured?.atlas) return { source: "config", atlas: configured.atlas };
  const own = id === undefined ? undefined : record.contracts[id]?.atlas;
  const named = own ? undefined : await ofModule?.();
  const recorded = own ?? record.atlas?.atlas;
  if (named && !(recorded && sameAddress(named, recorded))) return { source: "module", atlas: named };
  if (recorded) return { source: "record", atlas: recorded };
  const listed = knownDeployment(chain.id)?.atlas;
  // A local chain can borrow a public chain's id, and a fork can start before Atlas did.
  return listed && (await getCode(chain.rpc, listed)) !== "0x" ? { source: "book", atlas: listed } : undefined;
}

/** The error for a chain on which `findAtlas` found nothing. `alternative` is a further remedy, as a sentence. */
export function atlasNotFound({ name, id, kind }: NetworkChain, alternative = ""): AtlasError {
  const listed = knownDeployment(id);
  const early = kind === "fork" ? "the fork may start too early" : "the node may be lagging, or on another chain";
  const detail = listed ? ` The address book expects it at ${listed.atlas}, which is empty: ${early}.` : "";
  return new AtlasError(
    "ATLAS_NOT_FOUND",
    `No Atlas is known on network ${name} (chain ${id}).${detail}`,
    `Pass --atlas ADDRESS, or set atlas.deployments[${id}].atlas in the Hardhat config. ${alternative}`.trim(),
  );
}
