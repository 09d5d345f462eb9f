import { ZeroAddress } from "ethers";
import { DAppControl__factory, IAtlasVerification__factory } from "../generated";
import { conflict, handoverConflict, offerConflict } from "../deploy";
import type { ModuleStatus } from "./module-status";
import { nameOf } from "./target";

const VERIFICATION = IAtlasVerification__factory.createInterface();
const MODULE = DAppControl__factory.createInterface();

/** One checked act of governance. */
export interface GovernanceStep<State> {
  /** Starts a sentence, as in "Enabling Rebate". */
  action: string;
  to: string;
  data: string;
  /** Who may send it, by role, the usual sender first. */
  actors: Record<string, string>;
  warnings?: (string | false | undefined)[];
  isDone: (after: State) => boolean;
}

type StepPlanner = (module: ModuleStatus, account: string) => GovernanceStep<ModuleStatus>;

// A plan refuses only what would revert. Whatever Atlas allows is sent, with a warning if it may not be what was meant.

const initialize: StepPlanner = (module) => {
  const { address, governance, atlas } = module;
  if (module.enabled) throw conflict(`${nameOf(module)} is already enabled.`, "There is nothing to do.");
  return {
    action: `Enabling ${nameOf(module)}`,
    to: atlas.verification,
    data: VERIFICATION.encodeFunctionData("initializeGovernance", [address]),
    actors: { governance },
    warnings: module.illegalPairs.map(
      ({ flags, reason }) => `Atlas rejects every metacall of a module that has ${flags.join(" with ")}: ${reason}.`,
    ),
    isDone: ({ enabled }) => enabled,
  };
};

const addSignatory: StepPlanner = (module, account) => {
  const { address, governance, atlas } = module;
  const name = nameOf(module);
  if (module.signatories.includes(account)) {
    throw conflict(`${account} is already a signatory of ${name}.`, "There is nothing to do.");
  }
  return {
    action: `Adding the signatory ${account} to ${name}`,
    to: atlas.verification,
    data: VERIFICATION.encodeFunctionData("addSignatory", [address, account]),
    actors: { governance },
    warnings: [
      account === governance && `Adding its governance enables ${name}.`,
      account !== governance &&
        !module.enabled &&
        `${name} is not enabled, but a signatory can run its auctions all the same.`,
      offerConflict(name, module, account)?.summary,
    ],
    isDone: ({ signatories }) => signatories.includes(account),
  };
};

const removeSignatory: StepPlanner = (module, account) => {
  const { address, governance, atlas } = module;
  const name = nameOf(module);
  const isSignatory = module.signatories.includes(account);
  return {
    action: `Removing the signatory ${account} from ${name}`,
    to: atlas.verification,
    data: VERIFICATION.encodeFunctionData("removeSignatory", [address, account]),
    actors: { governance, signatory: account },
    warnings: [
      !isSignatory && `${account} is not a signatory of ${name}, so this changes nothing. atlas:status lists them.`,
      isSignatory && account === governance && `Removing its governance disables ${name}.`,
    ],
    isDone: ({ signatories }) => !signatories.includes(account),
  };
};

const transfer: StepPlanner = (module, account) => {
  const { address, governance, pendingGovernance } = module;
  const name = nameOf(module);
  const newGovernance = account === ZeroAddress ? undefined : account;
  const blocked = newGovernance && handoverConflict(name, module, newGovernance);
  return {
    action: newGovernance
      ? `Offering the governance of ${name} to ${newGovernance}`
      : `Withdrawing the offer of ${name}`,
    to: address,
    data: MODULE.encodeFunctionData("transferGovernance", [account]),
    actors: { governance },
    warnings: [
      newGovernance === governance &&
        `${newGovernance} already governs ${name}. To withdraw an offer, transfer to none.`,
      !newGovernance && !pendingGovernance && `${name} has no offer to withdraw, so this changes nothing.`,
      newGovernance &&
        newGovernance === pendingGovernance &&
        `${name} is already offered to ${newGovernance}, so this changes nothing.`,
      newGovernance &&
        pendingGovernance &&
        newGovernance !== pendingGovernance &&
        `This replaces the offer to ${pendingGovernance}.`,
      newGovernance && !module.enabled && `${name} is not enabled, and the handover will enable it.`,
      blocked && `${blocked.summary} ${blocked.remedy}`,
    ],
    isDone: (after) => after.pendingGovernance === newGovernance,
  };
};

const accept: StepPlanner = (module) => {
  const { pendingGovernance: newGovernance } = module;
  const name = nameOf(module);
  if (!newGovernance) {
    const remedy = `Its governance, ${module.governance}, first has to run atlas:governance transfer ${name} ADDRESS.`;
    throw conflict(`${name} has not been offered to anyone.`, remedy);
  }
  const blocked = handoverConflict(name, module, newGovernance);
  if (blocked) throw blocked;
  return {
    ...acceptance(module),
    actors: { "pending governance": newGovernance },
    warnings: [!module.enabled && `${name} is not enabled, and accepting enables it.`],
    isDone: ({ governance }) => governance === newGovernance,
  };
};

/** The transaction with which a module's pending governance accepts it. */
export function acceptance(module: ModuleStatus): Pick<GovernanceStep<never>, "action" | "to" | "data"> {
  const data = MODULE.encodeFunctionData("acceptGovernance");
  return { action: `Accepting the governance of ${nameOf(module)}`, to: module.address, data };
}

const disable: StepPlanner = (module) => {
  const { address, governance, pendingGovernance, atlas } = module;
  const name = nameOf(module);
  const others = module.signatories.filter((account) => account !== governance).join(", ");
  const remaining = others && `These signatories can run its auctions until each is removed: ${others}.`;
  return {
    action: `Disabling ${name}`,
    to: atlas.verification,
    data: VERIFICATION.encodeFunctionData("disableDApp", [address]),
    actors: { governance },
    warnings: [
      !module.enabled && `${name} is not enabled, so this changes nothing.`,
      "Disabling is no pause: it only takes the governance off the list of signatories, and not every metacall needs one.",
      module.paused === false && `To stop ${name}, run atlas:governance pause ${name}.`,
      remaining,
      pendingGovernance && `${pendingGovernance} can still accept the governance, which enables ${name} again.`,
    ],
    isDone: ({ enabled }) => !enabled,
  };
};

/** The checks and the transaction of each action that every module has. `account` is the address that the action takes, if it takes one. */
export const ATLAS_STEPS = {
  initialize,
  "add-signatory": addSignatory,
  "remove-signatory": removeSignatory,
  transfer,
  accept,
  disable,
};
