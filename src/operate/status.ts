import { isAtlasError } from "../base/errors";
import { printable } from "../base/text";
import type { FoundAtlas } from "../deploy";
import { sameAddress } from "../protocol/operations";
import type { Release } from "../protocol/releases";
import type { AtlasAddresses, AtlasClient, Bond } from "../sdk";
import type { OperationContext } from "./context";
import { atlasOfModule, type ModuleStatus, moduleStatus } from "./module-status";
import { isSolver, recordedKeyHolders, type SolverStatus, solverStatus } from "./solver-status";
import { findTarget, type OperationTarget, recordedTarget } from "./target";

/** An account's atlETH. A multisig, or any contract that is neither a module nor a solver, counts as an account. */
export interface AccountStatus extends Bond {
  kind: "account";
  address: string;
  /** The ids of the recorded solvers that have it as a bidding key. */
  bidsFor: string[];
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
export async function readStatus(context: OperationContext, typed?: string): Promise<Status | ChainStatus> {
  return typed === undefined ? chainStatus(context) : statusOf(context, await findTarget(context, typed));
}

/** Reads an account's atlETH. */
export async function accountStatus(
  context: OperationContext,
  client: AtlasClient,
  address: string,
): Promise<AccountStatus> {
  const { addresses: atlas, release } = client;
  const solvers = await recordedKeyHolders(context, atlas.atlas);
  const bidsFor = solvers.filter(({ bidders }) => bidders.includes(address)).map(({ id }) => id);
  return { kind: "account", address, bidsFor, ...(await client.getBond(address)), atlas, release };
}

async function chainStatus(context: OperationContext): Promise<ChainStatus> {
  const { client, source } = await context.atlas();
  const record = await context.record();
  if (record.pending) {
    context.warn(
      `A deployment of ${printable(record.pending.id, 100)} is under way or was stopped. atlas:deploy resumes it.`,
    );
  }
  const contracts: ChainStatus["contracts"] = [];
  for (const [id, entry] of Object.entries(record.contracts)) {
    const status = await orUnreadable(id, entry.address, async () =>
      statusOf(context, await recordedTarget(context, id, entry)),
    );
    contracts.push({ ...status, replaced: entry.replaced.map(({ address }) => address) });
  }
  for (const { id, address } of await context.ignitionTargets()) {
    if (contracts.some((listed) => sameAddress(listed.address, address))) continue;
    contracts.push({ ...(await orUnreadable(id, address, () => statusOf(context, { id, address }))), replaced: [] });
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

// One bad entry should not hide the others, but a node's failure says nothing of an entry.
async function orUnreadable(id: string, address: string, read: () => Promise<Status>): Promise<Status | Unreadable> {
  try {
    return await read();
  } catch (error) {
    if (!isAtlasError(error) || /^(NODE|NETWORK)_/.test(error.code)) throw error;
    return { kind: "unreadable", id: printable(id, 100), address, problem: error.summary };
  }
}

async function statusOf(context: OperationContext, target: OperationTarget): Promise<Status> {
  const code = await context.chain.provider.getCode(target.address);
  const moduleAtlas = code === "0x" ? undefined : await atlasOfModule(context, target);
  if (moduleAtlas) return moduleStatus(moduleAtlas, target);
  if (isSolver(target, code)) return solverStatus(context, target);
  return accountStatus(context, (await context.atlas()).client, target.address);
}
