import { AtlasError } from "../base/errors";
import { type PreparedCall, prepareCall, type RawCall } from "./calls";
import type { EntryKey } from "./record/schema";
import type { DeploymentSender } from "./send/sender";

/** One call that sets a contract up after its creation. */
export interface SetupStep {
  /** Its name in the record. */
  name: string;
  /** Starts a sentence, as in "Enabling Rebate". */
  action: string;
  /** The only account that may send it. */
  from: string;
  request: RawCall;
  isDone: () => Promise<boolean>;
  /** The warning for a step that was taken and is no longer in effect. */
  ifUndone?: string;
  /** Why the step must not be taken, if so. It is asked only when the step is needed. */
  findConflict?: () => Promise<AtlasError | undefined>;
}

/** Takes the steps of one entry, each at most once, so that a rerun never undoes a later decision of its owner. */
export class SetupSteps {
  /** What other accounts have yet to send. */
  readonly calls: PreparedCall[] = [];

  constructor(
    readonly sender: DeploymentSender,
    readonly key: EntryKey,
  ) {}

  /**
   * Sends a step that is neither recorded nor in effect, or adds it to `calls` if it is another account's.
   * @returns False if the step has `ifUndone`, and was undone.
   */
  async take(step: SetupStep): Promise<boolean> {
    const { sender, key } = this;
    if (!sender.hasTaken(key, step.name)) {
      if (await step.isDone()) sender.markObserved(key, step.name);
      else await this.#send(step);
      return true;
    }
    if (step.ifUndone === undefined || (await step.isDone())) return true;
    sender.warn(step.ifUndone);
    return false;
  }

  async #send({ name, action, from, request, isDone, findConflict }: SetupStep): Promise<void> {
    const conflict = await findConflict?.();
    if (conflict) throw conflict;
    if (from !== this.sender.deployer) return void this.calls.push(prepareCall(action, from, request));

    await this.sender.call(this.key, name, { action, request });
    if (await isDone()) return;
    const remedy = "The chain may have dropped its block. Run this again, which sends what is missing.";
    throw new AtlasError("NODE_LAGGING", `${action} was mined, but the chain does not show its effect.`, remedy);
  }
}
