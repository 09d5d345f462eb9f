import { getAddress } from "ethers";
import { isAtlasError } from "../base/errors";
import type { Release } from "../protocol/releases";
import type { AtlasAddresses, AtlasClient } from "../sdk";
import type { Bond } from "../sdk/actions/bonds";
import { hasSolverEntry, probeSolver } from "../sdk/solver-guards";
import type { FoundAtlas } from "../deploy/find-atlas";
import type { Entry } from "../deploy/record/schema";
import { declaredOwner, ownerOf } from "../deploy/set-up-solver";
import { printable } from "../deploy/untrusted";
import { atlasOfModule, type ModuleStatus, moduleStatus } from "./module-status";
import type { Site } from "./site";
import { findTarget, nameOf, recordedTarget, type Target } from "./target";

/** An account's atlETH. A multisig, or any contract that is neither a module nor a solver, counts as an account. */
export interface AccountStatus extends Bond {
  kind: "account";
  address: string;
  atlas: AtlasAddresses;
  release: Release;
}

/** A solver, with its owner's atlETH if the owner can be found. */
export interface SolverStatus extends Partial<Bond> {
  kind: "solver";
  id?: string;
  address: string;
  owner?: string;
  atlas: AtlasAddresses;
  release: Release;
}

/** An entry of the record that could not be read. */
export interface Unreadable {
  kind: "unreadable";
  id: string;
  address: string;
  problem: string;
}

/** What stands at one address. */
export type Status = ModuleStatus | SolverStatus | AccountStatus;

/** A chain's Atlas, and all that the project has deployed there. */
export interface ChainStatus {
  kind: "chain";
  atlas: AtlasAddresses;
  release: Release;
  atlasSource: FoundAtlas["source"];
  /** The blocks between unbonding and redeeming. */
  escrowDuration: bigint;
  /** In hundredths of a percent. */
  atlasSurchargeRate: bigint;
  contracts: ((Status | Unreadable) & { replaced: string[] })[];
}

/** Reads an id or an address, or with neither the whole chain. */
export async function readStatus(site: Site, typed?: string): Promise<Status | ChainStatus> {
  return typed === undefined ? chainStatus(site) : statusOf(site, await findTarget(site, typed));
}

/** Reads an account's atlETH. */
export async function accountStatus(client: AtlasClient, address: string): Promise<AccountStatus> {
  return {
    kind: "account",
    address,
    ...(await client.getBond(address)),
    atlas: client.addresses,
    release: client.release,
  };
}

async function chainStatus(site: Site): Promise<ChainStatus> {
  const { client, source } = await site.atlas();
  const record = await site.record();
  if (record.pending) {
    site.warn(
      `A deployment of ${printable(record.pending.id, 100)} is under way or was stopped. atlas:deploy resumes it.`,
    );
  }
  const contracts: ChainStatus["contracts"] = [];
  for (const [id, entry] of Object.entries(record.contracts)) {
    contracts.push({ ...(await entryStatus(site, id, entry)), replaced: entry.replaced.map(({ address }) => address) });
  }
  return {
    kind: "chain",
    atlas: client.addresses,
    release: client.release,
    atlasSource: source,
    escrowDuration: await client.contracts.atlas.ESCROW_DURATION(),
    atlasSurchargeRate: await client.contracts.atlas.getAtlasSurchargeRate(),
    contracts,
  };
}

// One bad entry should not hide the others, but a node in trouble is no fact about an entry.
async function entryStatus(site: Site, id: string, entry: Entry): Promise<Status | Unreadable> {
  try {
    return await statusOf(site, await recordedTarget(site, id, entry));
  } catch (error) {
    if (!isAtlasError(error) || /^(NODE|NETWORK)_/.test(error.code)) throw error;
    return { kind: "unreadable", id: printable(id, 100), address: entry.address, problem: error.summary };
  }
}

async function statusOf(site: Site, target: Target): Promise<Status> {
  const code = await site.chain.provider.getCode(target.address);
  const moduleAtlas = code === "0x" ? undefined : await atlasOfModule(site, target);
  if (moduleAtlas) return moduleStatus(moduleAtlas, target);
  if (target.entry?.kind === "solver" || hasSolverEntry(code)) return solverStatus(site, target);
  return accountStatus((await site.atlas()).client, target.address);
}

async function solverStatus(site: Site, target: Target): Promise<SolverStatus> {
  const { id, address, entry } = target;
  const { provider } = site.chain;
  const probed = await probeSolver(provider, address);
  const atlas = probed.atlas ?? (entry?.atlas && getAddress(entry.atlas));
  const client = atlas ? await site.atlasOf(nameOf(target), atlas) : (await site.atlas()).client;
  const owner = probed.owner ?? (await (entry ? ownerOf(provider, entry) : declaredOwner(provider, address)));
  if (owner && !probed.owner) {
    site.warn(`${nameOf(target)} does not guard its entry as SolverBase does, so ${owner} is only its likely owner.`);
  }
  return {
    kind: "solver",
    id,
    address,
    owner,
    ...(owner && (await client.getBond(owner))),
    atlas: client.addresses,
    release: client.release,
  };
}
