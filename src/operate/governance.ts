import { ZeroAddress } from "ethers";
import { AtlasError, isAtlasError } from "../base/errors";
import { type PreparedCall, prepareCall } from "../deploy/calls";
import { accountOf } from "../deploy/network/chain";
import type { NetworkSigner } from "../deploy/network/provider";
import { toAccount } from "../deploy/options";
import { explainFailure } from "../deploy/send/quote";
import type { Sent } from "../deploy/send/submit";
import { acceptance, type Step, STEPS } from "./governance-steps";
import { atlasOfModule, type ModuleStatus, moduleStatus, notAModule } from "./module-status";
import { readBack, sendOnce } from "./send";
import type { Site } from "./site";
import { findTarget } from "./target";
import { misused, pickAction } from "./words";

type Action = keyof typeof STEPS;

const ALIASES: Record<Action, string[]> = {
  initialize: ["initialise", "init", "enable", "initializeGovernance"],
  "add-signatory": ["add", "add-signer"],
  "remove-signatory": ["remove", "remove-signer"],
  transfer: ["transferGovernance"],
  accept: ["acceptGovernance"],
  disable: ["disableDApp"],
};

/** The arguments of `atlas:governance`, as they were typed. */
export interface GovernanceRequest {
  action: string;
  module: string;
  address: string[];
  from?: string;
  calldata: boolean;
}

/** The module afterwards, what was sent, and what another account has yet to send. */
export interface GovernanceResult extends ModuleStatus {
  action: Action;
  transaction?: Sent;
  calls: PreparedCall[];
}

/** Checks an act of governance against the chain, and sends it or prepares it for a multisig. */
export async function govern(site: Site, request: GovernanceRequest): Promise<GovernanceResult> {
  const action = pickAction(request.action, ALIASES);
  const account = await readAccount(action, request.address);
  const from = request.from === undefined ? undefined : await toAccount(request.from, "--from");
  const target = await findTarget(site, request.module);
  const client = await atlasOfModule(site, target);
  if (!client) throw notAModule(target);

  const before = await moduleStatus(client, target);
  const step = STEPS[action](before, account);
  const actors = Object.values(step.actors);
  if (from && !actors.includes(from)) {
    throw new AtlasError("NOT_GOVERNANCE", `${whoMay(step)}, not ${from}.`, "Leave out --from, or name that account.");
  }
  const signer = request.calldata ? undefined : await signerFor(site, step, from ? [from] : actors);
  for (const warning of step.warnings ?? []) if (warning) site.warn(warning);

  const intended = { action: step.action, request: { to: step.to, data: step.data } };
  if (!signer) {
    const sender = from ?? actors[0];
    await site.chain.provider.call({ ...intended.request, from: sender }).catch((error: unknown) => {
      throw explainFailure(site.chain, sender, intended, error);
    });
    return { ...before, action, calls: [prepareCall(step.action, sender, intended.request)] };
  }

  const transaction = await sendOnce(site, signer, intended);
  const after = await readBack(transaction, moduleStatus(client, target));
  if (!step.isDone(after)) {
    const summary = `${step.action} was mined in ${transaction.hash}, but the chain does not show its effect.`;
    throw new AtlasError("NODE_LAGGING", summary, "The node may be lagging. Look at the module with atlas:status.");
  }
  const next = action === "transfer" && after.pendingGovernance ? [acceptance(after)] : [];
  return { ...after, action, transaction, calls: next.map((accept) => prepareCall(accept.action, account, accept)) };
}

async function readAccount(action: Action, words: string[]): Promise<string> {
  const takesOne = ["add-signatory", "remove-signatory", "transfer"].includes(action);
  if (words.length !== Number(takesOne)) {
    const usage = `atlas:governance ${action} MODULE${takesOne ? " ADDRESS" : " [--from ADDRESS]"}`;
    throw misused(`${action} takes ${takesOne ? "one" : "no"} address after the module.`, usage);
  }
  if (!takesOne || (action === "transfer" && ["none", ZeroAddress].includes(words[0].trim().toLowerCase())))
    return ZeroAddress;
  // Another tool may have added the zero address, and it must be possible to take that off the list.
  if (action === "remove-signatory" && words[0].trim() === ZeroAddress) return ZeroAddress;
  return toAccount(words[0], action === "transfer" ? "The new governance" : "The signatory");
}

async function signerFor({ chain }: Site, step: Step, accounts: string[]): Promise<NetworkSigner> {
  for (const account of accounts) {
    try {
      return await accountOf(chain, account);
    } catch (error) {
      if (!isAtlasError(error) || error.code !== "NO_ACCOUNT") throw error;
    }
  }
  throw new AtlasError(
    "NO_ACCOUNT",
    `${whoMay(step)}, and network ${chain.name} has no key for ${accounts.join(" or ")}.`,
    `Add the key to networks.${chain.name}.accounts, or pass --calldata to print the transaction for a multisig.`,
  );
}

function whoMay({ action, actors }: Step): string {
  const roles = Object.entries(actors).map(([role, account]) => `the ${role} (${account})`);
  return `${action} is up to ${roles.join(" or ")}`;
}
