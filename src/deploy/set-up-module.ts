import { ZeroAddress } from "ethers";
import { DAppControl__factory } from "../generated";
import { type Flag, FLAGS, hasFlag } from "../protocol/flags";
import { assertLegalCallConfig } from "../protocol/illegal-pairs";
import type { AtlasClient } from "../sdk";
import { type PreparedCall, prepareCall } from "./calls";
import { type Governed, handoverConflict, offerConflict } from "./handover";
import { type GuardState, MODULE_GUARDS, readGuards } from "./kit";
import type { SetupOptions } from "./options";
import type { RecordEntry } from "./record/schema";
import type { SetupSteps } from "./setup-steps";

/** A module, as the chain reports it. */
export interface ModuleState extends Governed, GuardState {
  kind: "module";
  /** The flags that are on. */
  flags: Flag[];
  /** What other accounts have yet to send. */
  calls: PreparedCall[];
}

/** What to do with a module after its creation. */
export interface ModuleSetup extends Pick<SetupOptions, "signatories" | "governance"> {
  /** The longest deadline for a module that has one, if the chain's block time is known. */
  maxDeadlineBlocks?: bigint;
}

/** Sets a module's longest deadline, enables it, adds its signatories and offers its governance, then reads it back. */
export async function setUpModule(
  steps: SetupSteps,
  { contracts: { verification } }: AtlasClient,
  { address, finished }: RecordEntry,
  setup: ModuleSetup,
): Promise<ModuleState> {
  const { provider } = steps.sender.chain;
  const { id } = steps.key;
  const module = DAppControl__factory.connect(address, provider);
  const callConfig = Number(await module.CALL_CONFIG());
  assertLegalCallConfig(callConfig, id);
  const governance = await module.getDAppSignatory();
  const isSignatory = (account: string): Promise<boolean> => verification.isDAppSignatory(address, account);
  async function readGoverned(): Promise<Governed> {
    const offered = await module.pendingGovernance();
    const pendingGovernance = offered === ZeroAddress ? undefined : offered;
    const signatories = [...(await verification.dAppSignatories(address))];
    return { governance, pendingGovernance, enabled: signatories.includes(governance), signatories };
  }

  // Another account's first steps stay to be printed until it has enabled the module.
  const isWaiting = governance !== steps.sender.deployer && !steps.sender.hasTaken(steps.key, "initializeGovernance");
  const { maxDeadlineBlocks } = setup;
  if (maxDeadlineBlocks !== undefined && (!finished || (isWaiting && !(await isSignatory(governance))))) {
    await steps.take({
      name: "setMaxDeadlineBlocks",
      action: `Setting the longest deadline to ${maxDeadlineBlocks} blocks`,
      from: governance,
      request: { to: address, data: MODULE_GUARDS.encodeFunctionData("setMaxDeadlineBlocks", [maxDeadlineBlocks]) },
      isDone: async () => (await readGuards(provider, address)).maxDeadlineBlocks === maxDeadlineBlocks,
    });
  }
  if (!finished || isWaiting) {
    await steps.take({
      name: "initializeGovernance",
      action: `Enabling ${id}`,
      from: governance,
      request: await verification.initializeGovernance.populateTransaction(address),
      isDone: () => isSignatory(governance),
    });
  }
  const newGovernance = setup.governance;
  for (const account of setup.signatories.filter((signatory) => signatory !== governance)) {
    await steps.take({
      name: `addSignatory ${account}`,
      action: `Adding the signatory ${account}`,
      from: governance,
      request: await verification.addSignatory.populateTransaction(address, account),
      isDone: () => isSignatory(account),
      ifUndone: `The signatory ${account} has been removed since an earlier run, and stays so. To add it again, run npx hardhat atlas:governance add-signatory ${id} ${account}.`,
      findConflict: async () => (newGovernance ? undefined : offerConflict(id, await readGoverned(), account)),
    });
  }
  if (newGovernance && newGovernance !== governance) {
    await steps.take({
      name: `transferGovernance ${newGovernance}`,
      action: `Offering governance to ${newGovernance}`,
      from: governance,
      request: await module.transferGovernance.populateTransaction(newGovernance),
      isDone: async () => (await module.pendingGovernance()) === newGovernance,
      findConflict: async () => handoverConflict(id, await readGoverned(), newGovernance),
    });
  }

  const state = { ...(await readGoverned()), ...(await readGuards(provider, address)) };
  const calls = [...steps.calls];
  if (state.pendingGovernance) {
    const accept = await module.acceptGovernance.populateTransaction();
    calls.push(prepareCall("Accepting governance", state.pendingGovernance, accept));
  }
  return { kind: "module", ...state, flags: FLAGS.filter((flag) => hasFlag(callConfig, flag)), calls };
}
