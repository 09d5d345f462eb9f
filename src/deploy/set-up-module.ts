import { type ContractTransaction, ZeroAddress } from "ethers";
import { DAppControl__factory } from "../generated";
import { AtlasError } from "../base/errors";
import { type Flag, FLAGS, hasFlag } from "../protocol/flags";
import { assertLegalCallConfig } from "../protocol/illegal-pairs";
import type { AtlasClient } from "../sdk";
import { type PreparedCall, prepareCall } from "./calls";
import { type Governed, handoverConflict, offerConflict } from "./handover";
import type { Entry, Place } from "./record/schema";
import type { Sender } from "./send/sender";

/** A module, as the chain reports it. */
export interface ModuleState {
  kind: "module";
  governance: string;
  pendingGovernance?: string;
  enabled: boolean;
  signatories: string[];
  /** The flags that are on. */
  flags: Flag[];
  /** What other accounts have yet to send. */
  calls: PreparedCall[];
}

/** What to do with a module after its creation. */
export interface ModuleWishes {
  signatories: string[];
  governance?: string;
}

/** Enables a module, adds its signatories and offers its governance, then reads all of that back. */
export async function setUpModule(
  sender: Sender,
  { contracts: { verification } }: AtlasClient,
  place: Place,
  { address, finished }: Entry,
  wishes: ModuleWishes,
): Promise<ModuleState> {
  const module = DAppControl__factory.connect(address, sender.chain.provider);
  const callConfig = Number(await module.CALL_CONFIG());
  assertLegalCallConfig(callConfig, place.id);
  const governance = await module.getDAppSignatory();
  const calls: PreparedCall[] = [];

  async function step(
    name: string,
    action: string,
    isDone: () => Promise<boolean>,
    call: Promise<ContractTransaction>,
    findConflict?: (state: Governed) => AtlasError | undefined,
  ): Promise<void> {
    const request = await call;
    if (sender.hasTaken(place, name) || (await isDone())) return;
    const conflict = findConflict?.(await readState());
    if (conflict) throw conflict;
    if (governance !== sender.signer.address) return void calls.push(prepareCall(action, governance, request));
    await sender.call(place, name, { action, request });
    if (await isDone()) return;
    const remedy = "The node may be lagging. Look at the module with atlas:status.";
    throw new AtlasError("NODE_LAGGING", `${action} was mined, but the chain does not show its effect.`, remedy);
  }
  const isSignatory = (account: string) => (): Promise<boolean> => verification.isDAppSignatory(address, account);
  async function readState(): Promise<Governed> {
    const offered = await module.pendingGovernance();
    const pendingGovernance = offered === ZeroAddress ? undefined : offered;
    const signatories = [...(await verification.dAppSignatories(address))];
    return { governance, pendingGovernance, enabled: await isSignatory(governance)(), signatories };
  }

  if (!finished || governance !== sender.signer.address) {
    const enable = verification.initializeGovernance.populateTransaction(address);
    await step("initializeGovernance", `Enabling ${place.id}`, isSignatory(governance), enable);
  }
  for (const account of new Set(wishes.signatories)) {
    if (account === governance) continue;
    const add = verification.addSignatory.populateTransaction(address, account);
    await step(`addSignatory ${account}`, `Adding the signatory ${account}`, isSignatory(account), add, (state) =>
      wishes.governance ? undefined : offerConflict(place.id, state, account),
    );
  }
  const heir = wishes.governance;
  if (heir && heir !== governance) {
    const isOffered = async (): Promise<boolean> => (await module.pendingGovernance()) === heir;
    const offer = module.transferGovernance.populateTransaction(heir);
    await step(`transferGovernance ${heir}`, `Offering governance to ${heir}`, isOffered, offer, (state) =>
      handoverConflict(place.id, state, heir),
    );
  }

  const state = await readState();
  if (state.pendingGovernance) {
    const accept = await module.acceptGovernance.populateTransaction();
    calls.push(prepareCall("Accepting governance", state.pendingGovernance, accept));
  }
  return { kind: "module", ...state, flags: FLAGS.filter((flag) => hasFlag(callConfig, flag)), calls };
}
