import { keccak256 } from "ethers";
import { AtlasError } from "../base/errors";
import type { Release } from "../protocol/releases";
import type { AtlasAddresses } from "../sdk";
import type { ConstructorCall } from "./arguments";
import { changed, changesSince } from "./changes";
import type { Deployable } from "./deployable";
import { atlasNotFound, type ConfiguredDeployment, findAtlas, type FoundAtlas } from "./find-atlas";
import { findWeth, wethNotFound } from "./find-weth";
import { isSameProgram, strippedHash } from "./metadata";
import type { Wishes } from "./options";
import { atlasOfModules, preflight } from "./preflight";
import { type Blueprint, type Entry, entryAt, type Place } from "./record/schema";
import { isOnChain } from "./record/stale";
import { deployRouter, deployRuntime, deployWeth, type RuntimeOptions } from "./runtime";
import type { Sender } from "./send/sender";
import { type ModuleState, setUpModule } from "./set-up-module";
import { ownerOf, setUpSolver, type SolverState } from "./set-up-solver";

/** One checked request to deploy. */
export interface Order extends Wishes {
  contract: Deployable;
  call: ConstructorCall;
  atlas?: string;
  weth?: string;
  configured?: ConfiguredDeployment;
  /** For a runtime that has to be deployed. */
  runtime: RuntimeOptions;
  deployRuntime: boolean;
  redeploy: boolean;
}

/** What stands on the chain afterwards. */
export type Deployed = (ModuleState | SolverState) & {
  id: string;
  contract: string;
  address: string;
  /** Whether this run created the contract, as against finding it in the record. */
  created: boolean;
  /** The addresses that this id had before, oldest first. */
  replaced: string[];
  atlas: AtlasAddresses;
  atlasSource: FoundAtlas["source"] | "deployed";
  release: Release;
  weth?: string;
};

const UNAUDITED = "Warning: deploying the bundled Atlas runtime, which is unaudited. Put no real funds behind it.";

/** Sends whatever the record and the chain show to be missing. Every refusal that can come first does. */
export async function deployContract(sender: Sender, order: Order): Promise<Deployed> {
  const { chain, open } = sender;
  const { id, contract, call, configured } = order;
  const place: Place = { section: "contracts", id };
  await sender.resume();
  const recorded = await recordedEntry(sender, place, order.redeploy);

  const sources = { configured, record: open.record, id: recorded && !order.redeploy ? id : undefined };
  const found = await findAtlas(chain, {
    ...sources,
    given: order.atlas,
    ofModule: () => atlasOfModules(chain, contract, call),
  });
  let weth = call.needsWeth ? await findWeth(chain, { ...sources, given: order.weth }) : undefined;
  const mayDeploy = chain.kind === "development" || order.deployRuntime;
  if (!found && !mayDeploy) throw atlasNotFound(chain, "--deploy-runtime deploys our unaudited runtime instead.");
  if (call.needsWeth && !weth && !mayDeploy) throw wethNotFound(chain);
  if (contract.kind === "module")
    await preflight(chain, contract, call, { atlas: found?.client.addresses.atlas, weth });

  if (!found && chain.kind !== "development") sender.dialogue.report(UNAUDITED);
  const client = found?.client ?? (await deployRuntime(sender, order.runtime));
  if (call.needsWeth) weth ??= await deployWeth(sender);

  const { atlas } = client.addresses;
  const args = call.fill({ atlas, weth, router: call.needsRouter ? await deployRouter(sender, weth!) : undefined });
  const bytecodeHash = keccak256(contract.artifact.bytecode);
  const blueprint: Blueprint = {
    contract: contract.fullName,
    kind: contract.kind,
    atlas,
    arguments: args,
    bytecodeHash,
    strippedHash: strippedHash(contract.artifact.bytecode),
  };
  open.record.atlas ??= { ...client.addresses };
  open.record.weth ??= weth;

  const kept = await reusable(sender, recorded, blueprint, order);
  const creation = {
    action: `Deploying ${id}`,
    request: { data: contract.creation(args) },
    abi: contract.artifact.abi,
  };
  const entry = kept ?? (await sender.create(place, blueprint, creation));
  const state =
    contract.kind === "module"
      ? await setUpModule(sender, client, place, entry, order)
      : await setUpSolver(sender, client, place, await ownerOf(chain.provider, entry, contract.parameters), order.bond);
  if (!entry.finished) {
    entry.finished = true;
    open.save();
  }

  const replaced = entry.replaced.map(({ address }) => address);
  const about = { id, contract: contract.name, address: entry.address, created: !kept, replaced };
  return {
    ...about,
    ...state,
    atlas: client.addresses,
    atlasSource: found?.source ?? "deployed",
    release: client.release,
    weth,
  };
}

// A local chain's stale entries are gone by now.
async function recordedEntry({ chain, open }: Sender, place: Place, redeploy: boolean): Promise<Entry | undefined> {
  const entry = entryAt(open.record, place);
  if (!entry || (await isOnChain(chain, entry))) return entry;
  if (redeploy) return undefined;
  throw new AtlasError(
    "RECORD_STALE",
    `The record has ${place.id} at ${entry.address}, but chain ${chain.id} does not have that code there.`,
    "Check the network's url. If the chain was reset, pass --redeploy.",
  );
}

// A --redeploy that was killed is run again as it was typed, and must go on with its own copy.
async function reusable(
  { chain, dialogue }: Sender,
  entry: Entry | undefined,
  blueprint: Blueprint,
  { id, contract, redeploy }: Order,
): Promise<Entry | undefined> {
  if (!entry) return undefined;
  const identical = entry.bytecodeHash === blueprint.bytecodeHash;
  const sameCode =
    identical || isSameProgram(entry, contract.artifact.bytecode, await chain.provider.getCode(entry.address));
  const changes = changesSince(entry, blueprint, contract, sameCode);
  if (changes.length > 0 && !redeploy) throw changed(id, entry, changes);
  if (changes.length > 0 || (redeploy && entry.finished)) return undefined;
  if (!identical) {
    dialogue.report(
      `${id} differs from the deployed contract only in its metadata, as after a change of comments or line ends. ` +
        "To verify it exactly, use the sources that it was deployed from.",
    );
  }
  return entry;
}
