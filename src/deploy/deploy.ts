import { keccak256 } from "ethers";
import { address } from "../base/address";
import { AtlasError } from "../base/errors";
import { endsInOwner } from "../protocol/owner-parameter";
import type { Release } from "../protocol/releases";
import type { AtlasAddresses } from "../sdk";
import type { ConstructorCall } from "./arguments";
import { deadlineBlocksFor, measureBlockTime } from "./block-time";
import { reusableEntry } from "./changes";
import type { Deployable } from "./deployable";
import { atlasNotFound, type ConfiguredDeployment, findAtlas, type FoundAtlas } from "./find-atlas";
import { findWeth, wethNotFound } from "./find-weth";
import { bidderWarnings, governanceWarnings, ownerReminders } from "./key-warnings";
import { strippedHash } from "./metadata";
import type { SetupOptions } from "./options";
import { atlasOfModules, preflight } from "./preflight";
import { type DeploymentSpec, entryAt, type EntryKey, type RecordEntry } from "./record/schema";
import { isOnChain } from "./record/stale";
import { forgetLostSteps } from "./reorg";
import { deployRouter, deployRuntime, deployWeth, type RuntimeOptions } from "./runtime";
import type { DeploymentSender } from "./send/sender";
import { type ModuleState, setUpModule } from "./set-up-module";
import { setUpSolver, type SolverState } from "./set-up-solver";
import { SetupSteps } from "./setup-steps";

/** One checked request to deploy. */
export interface DeployRequest extends SetupOptions {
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
export type DeployResult = (ModuleState | SolverState) & {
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

/** Sends whatever the record and the chain show to be missing. Every refusal and warning that can come first does. */
export async function deployContract(sender: DeploymentSender, request: DeployRequest): Promise<DeployResult> {
  const { chain, open } = sender;
  const { id, contract, call, configured } = request;
  const key: EntryKey = { section: "contracts", id };
  await sender.resume();
  const recorded = await recordedEntry(sender, key, request.redeploy);
  const staying = request.redeploy ? undefined : recorded;
  // A teammate's rerun leaves the owner out too, and must not look like a change of it.
  const owner = call.givenOwner ?? recordedOwner(staying, contract) ?? sender.deployer;

  const sources = { configured, record: open.record, id: staying && id };
  const ofModule = (): Promise<string | undefined> => atlasOfModules(chain, contract, call, owner);
  const found = await findAtlas(chain, { ...sources, given: request.atlas, ofModule });
  let weth = call.needsWeth ? await findWeth(chain, { ...sources, given: request.weth }) : undefined;
  const mayDeploy = chain.kind === "development" || request.deployRuntime;
  if (!found && !mayDeploy) throw atlasNotFound(chain, "--deploy-runtime deploys our unaudited runtime instead.");
  if (call.needsWeth && !weth && !mayDeploy) throw wethNotFound(chain);
  const filled = { atlas: found?.client.addresses.atlas, weth, owner };
  const probed = contract.kind === "module" ? await preflight(chain, contract, call, filled) : undefined;

  if (chain.kind !== "development") {
    if (!found)
      sender.warn("The bundled Atlas runtime will be deployed, which is unaudited. Put no real funds behind it.");
    await warnOfKeys(sender, request, {
      isNew: !staying?.finished,
      owner: probed ? (probed.governance ?? sender.deployer) : owner,
    });
  }
  // Measured before anything is sent, since a local chain mines a block for each transaction.
  const maxDeadlineBlocks = await chooseDeadline(sender, request, !staying?.finished);

  const client = found?.client ?? (await deployRuntime(sender, request.runtime));
  if (call.needsWeth) weth ??= await deployWeth(sender);
  const { atlas } = client.addresses;
  const router = call.needsRouter ? await deployRouter(sender, weth!) : undefined;
  const args = call.fill({ atlas, weth, router, owner });
  const { abi, bytecode } = contract.artifact;
  const spec: DeploymentSpec = {
    contract: contract.fullName,
    kind: contract.kind,
    atlas,
    arguments: args,
    bytecodeHash: keccak256(bytecode),
    strippedHash: strippedHash(bytecode),
  };
  open.record.atlas ??= { ...client.addresses };
  open.record.weth ??= weth;

  const kept = recorded && (await reusableEntry(sender, recorded, spec, request));
  const creation = { action: `Deploying ${id}`, request: { data: contract.creation(args) }, abi };
  const entry = kept ?? (await sender.create(key, spec, creation));
  const steps = new SetupSteps(sender, key);
  const state =
    contract.kind === "module"
      ? await setUpModule(steps, client, entry, { ...request, maxDeadlineBlocks })
      : await setUpSolver(steps, client, entry, request);
  if (!entry.finished) {
    for (const reminder of ownerReminders(contract)) sender.reporter.report(`Note: ${reminder}`);
    entry.finished = true;
    open.save();
  }

  const replaced = entry.replaced.map((old) => old.address);
  const about = { id, contract: contract.name, address: entry.address, created: !kept, replaced };
  const atlasSource = found?.source ?? "deployed";
  return { ...about, ...state, atlas: client.addresses, atlasSource, release: client.release, weth };
}

// A local chain's stale entries are gone by now.
async function recordedEntry(
  sender: DeploymentSender,
  key: EntryKey,
  redeploy: boolean,
): Promise<RecordEntry | undefined> {
  const { chain, open } = sender;
  const entry = entryAt(open.record, key);
  const isRetired = redeploy && entry?.finished;
  if (chain.kind === "public" && !isRetired && (await forgetLostSteps(sender, key))) return undefined;
  if (!entry || (await isOnChain(chain, entry))) return entry;
  if (redeploy) return undefined;
  throw new AtlasError(
    "RECORD_STALE",
    `The record has ${key.id} at ${entry.address}, but chain ${chain.id} does not have that code there.`,
    "Check the network's url. If the chain was reset, pass --redeploy.",
  );
}

function recordedOwner(entry: RecordEntry | undefined, { parameters }: Deployable): string | undefined {
  if (!entry || !endsInOwner(parameters) || entry.arguments.length !== parameters.length) return undefined;
  return address.read(entry.arguments.at(-1));
}

async function warnOfKeys(
  sender: DeploymentSender,
  request: DeployRequest,
  { isNew, owner }: { isNew: boolean; owner: string },
): Promise<void> {
  const { id, contract, governance, bidders } = request;
  const warnings: string[] = [];
  if (contract.kind === "module" && (isNew || governance)) {
    warnings.push(...(await governanceWarnings(sender.chain, id, governance ?? owner)));
  }
  if (contract.hasBidders && (isNew || bidders.length > 0))
    warnings.push(...bidderWarnings(request, sender.deployer, owner));
  for (const warning of warnings) sender.warn(warning);
}

async function chooseDeadline(
  sender: DeploymentSender,
  { id, contract }: DeployRequest,
  isNew: boolean,
): Promise<bigint | undefined> {
  if (!contract.hasDeadlineLimit) return undefined;
  const seconds = await measureBlockTime(sender.chain);
  if (seconds === undefined && isNew && sender.chain.kind !== "development") {
    sender.warn(
      `The chain has too few blocks to measure their time, so ${id} keeps its own longest deadline. ` +
        `To make it about five minutes, run npx hardhat atlas:governance set-max-deadline ${id} BLOCKS.`,
    );
  }
  return seconds === undefined ? undefined : deadlineBlocksFor(seconds);
}
