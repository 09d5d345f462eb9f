import { ZeroAddress } from "ethers";
import { DAppControl__factory, IAtlasVerification__factory } from "../generated";
import { assertLegalCallConfig } from "../protocol/illegal-pairs";
import { assertCanTakeOver, assertKeepsOfferOpen, conflict } from "../deploy/handover";
import type { ModuleStatus } from "./module-status";
import { nameOf } from "./target";

const VERIFICATION = IAtlasVerification__factory.createInterface();
const MODULE = DAppControl__factory.createInterface();

/** One checked act of governance. */
export interface Step {
  /** Starts a sentence, as in "Enabling Rebate". */
  action: string;
  to: string;
  data: string;
  /** Who may send it, by role, the usual sender first. */
  actors: Record<string, string>;
  warnings?: (string | false | undefined)[];
  isDone(after: ModuleStatus): boolean;
}

type Plan = (module: ModuleStatus, account: string) => Step;

const initialize: Plan = (module) => {
  const { address, governance, atlas } = module;
  if (module.enabled) throw conflict(`${nameOf(module)} is already enabled.`, "There is nothing to do.");
  assertLegalCallConfig(module.flags, nameOf(module));
  return {
    action: `Enabling ${nameOf(module)}`,
    to: atlas.verification,
    data: VERIFICATION.encodeFunctionData("initializeGovernance", [address]),
    actors: { governance },
    isDone: ({ enabled }) => enabled,
  };
};

const addSignatory: Plan = (module, account) => {
  const { address, governance, atlas } = module;
  const name = nameOf(module);
  if (module.signatories.includes(account)) {
    throw conflict(`${account} is already a signatory of ${name}.`, "There is nothing to do.");
  }
  if (account === governance) throw conflict(`Adding its governance would enable ${name}.`, "Use initialize for that.");
  assertKeepsOfferOpen(name, module, account);
  return {
    action: `Adding the signatory ${account} to ${name}`,
    to: atlas.verification,
    data: VERIFICATION.encodeFunctionData("addSignatory", [address, account]),
    actors: { governance },
    warnings: [!module.enabled && `${name} is not enabled, but a signatory can run its auctions all the same.`],
    isDone: ({ signatories }) => signatories.includes(account),
  };
};

const removeSignatory: Plan = (module, account) => {
  const { address, governance, atlas } = module;
  const name = nameOf(module);
  if (!module.signatories.includes(account)) {
    throw conflict(`${account} is not a signatory of ${name}.`, `atlas:status ${name} lists them.`);
  }
  if (account === governance) throw conflict(`Removing its governance would disable ${name}.`, "Use disable for that.");
  return {
    action: `Removing the signatory ${account} from ${name}`,
    to: atlas.verification,
    data: VERIFICATION.encodeFunctionData("removeSignatory", [address, account]),
    actors: { governance, signatory: account },
    isDone: ({ signatories }) => !signatories.includes(account),
  };
};

const transfer: Plan = (module, account) => {
  const { address, governance, pendingGovernance } = module;
  const name = nameOf(module);
  const heir = account === ZeroAddress ? undefined : account;
  if (heir === governance)
    throw conflict(`${heir} already governs ${name}.`, "To withdraw an offer, transfer to none.");
  if (heir === pendingGovernance) {
    if (!heir) throw conflict(`${name} has no offer to withdraw.`, "There is nothing to do.");
    throw conflict(
      `${name} is already offered to ${heir}.`,
      `That account has to run atlas:governance accept ${name}.`,
    );
  }
  if (heir) assertCanTakeOver(name, module, heir);
  return {
    action: heir ? `Offering the governance of ${name} to ${heir}` : `Withdrawing the offer of ${name}`,
    to: address,
    data: MODULE.encodeFunctionData("transferGovernance", [account]),
    actors: { governance },
    warnings: [heir && pendingGovernance && `This replaces the offer to ${pendingGovernance}.`],
    isDone: (after) => after.pendingGovernance === heir,
  };
};

const accept: Plan = (module) => {
  const { address, pendingGovernance: heir } = module;
  const name = nameOf(module);
  if (!heir) {
    const remedy = `Its governance, ${module.governance}, first has to run atlas:governance transfer ${name} ADDRESS.`;
    throw conflict(`${name} has not been offered to anyone.`, remedy);
  }
  assertCanTakeOver(name, module, heir);
  return {
    action: `Accepting the governance of ${name}`,
    to: address,
    data: MODULE.encodeFunctionData("acceptGovernance"),
    actors: { "pending governance": heir },
    isDone: ({ governance }) => governance === heir,
  };
};

const disable: Plan = (module) => {
  const { address, governance, pendingGovernance, atlas } = module;
  const name = nameOf(module);
  const others = module.signatories.filter((account) => account !== governance).join(", ");
  const remaining = others && `These signatories can run its auctions until each is removed: ${others}.`;
  if (!module.enabled) throw conflict(`${name} is not enabled.`, remaining || "There is nothing to do.");
  return {
    action: `Disabling ${name}`,
    to: atlas.verification,
    data: VERIFICATION.encodeFunctionData("disableDApp", [address]),
    actors: { governance },
    warnings: [
      "Disabling is no pause: it only takes the governance off the list of signatories, and not every metacall needs one.",
      remaining,
      pendingGovernance && `${pendingGovernance} cannot accept the governance until ${name} is enabled again.`,
    ],
    isDone: ({ enabled }) => !enabled,
  };
};

/** Each action's checks and transaction. `account` is the address that the action takes, if it takes one. */
export const STEPS = {
  initialize,
  "add-signatory": addSignatory,
  "remove-signatory": removeSignatory,
  transfer,
  accept,
  disable,
};
