import { dataLength } from "ethers";
import { AtlasError } from "../../base/errors";
import { printable } from "../../base/text";
import { call } from "../../chain/call";
import { getNonce } from "../../chain/reads";
import type { TxState } from "../../chain/tx/types";
import type { NetworkChain } from "../network/chain";
import type { RecordHandle } from "../record";
import { type DeploymentSpec, entryAt, type EntryKey, type PendingStep, type RecordEntry } from "../record/schema";
import { assertSucceeded, type Reporter, senderFor, sendQuoted, type SentTx } from "./policy";
import { explainFailure, type PlannedTx, quote } from "./quote";
import { resumePending, settle, toPendingStep } from "./settle";

type StepSubject = EntryKey & Pick<PendingStep, "creates" | "codeSize">;

/** Sends a deployment's transactions one at a time. Each checkpoint goes into the record, so a killed run can resume. */
export class DeploymentSender {
  readonly sent: SentTx[] = [];
  readonly warnings: string[] = [];
  #approved = false;

  constructor(
    readonly chain: NetworkChain,
    readonly deployer: string,
    readonly open: RecordHandle,
    readonly reporter: Reporter,
  ) {}

  /** Finds out what became of a transaction that an earlier run left pending. */
  async resume(): Promise<void> {
    const { pending } = this.open.record;
    if (!pending) return;
    const { step, hash, nonce } = pending.transaction;
    this.reporter.report(
      printable(`Resuming from the ${step} transaction of ${pending.id} (${hash ?? `nonce ${nonce}`}).`, 400),
    );
    await resumePending(this.chain, this.open, pending, (warning) => this.warn(warning));
  }

  /** Deploys a contract, which takes the place of any entry that is there. */
  async create(key: EntryKey, creates: DeploymentSpec, planned: PlannedTx): Promise<RecordEntry> {
    // On a node that no longer has the transaction, the code's size tells this contract from another on its nonce.
    const { data } = await call(this.chain.rpc, { data: planned.request.data, from: this.deployer }).catch(
      (error: unknown) => {
        throw explainFailure(this.chain, this.deployer, planned, error);
      },
    );
    await this.#send({ ...key, creates, codeSize: dataLength(data) }, "create", planned, this.deployer);
    return entryAt(this.open.record, key)!;
  }

  /** Sends a call, and adds it to an entry as `step`. */
  call(key: EntryKey, step: string, planned: PlannedTx, from = this.deployer): Promise<void> {
    return this.#send(key, step, planned, from);
  }

  /** Whether a step is in an entry. */
  hasTaken(key: EntryKey, step: string): boolean {
    const { transactions, observed = [] } = entryAt(this.open.record, key)!;
    return observed.includes(step) || transactions.some((transaction) => transaction.step === step);
  }

  /** Records a step whose effect is on the chain already. */
  markObserved(key: EntryKey, step: string): void {
    (entryAt(this.open.record, key)!.observed ??= []).push(step);
    this.open.save();
  }

  /** Shows a warning at once, so that it comes before any question, and keeps it for the result. */
  warn(warning: string): void {
    this.warnings.push(warning);
    this.reporter.report(`Warning: ${warning}`);
  }

  /** The nonce of the deployer's next transaction. */
  nextNonce(): Promise<number> {
    return senderFor(this.chain, this.deployer).nextNonce();
  }

  async #send(subject: StepSubject, step: string, planned: PlannedTx, from: string): Promise<void> {
    const { chain, open, reporter } = this;
    const quoted = await quote(chain, from, planned);
    if (chain.kind === "public" && !this.#approved) await reporter.approve(planned.action, quoted.cost);
    this.#approved = true;

    // An earlier run's dropped transaction can still turn up. On its nonce, the chain takes only one of the two.
    const dropped = open.record.pending;
    const held = dropped?.transaction;
    if (held && (await getNonce(chain.rpc, held.from, "pending")) > held.nonce) throw turnedUp(held.step);
    const sharesNonce = held?.from === from && (await getNonce(chain.rpc, from, "pending")) === held.nonce;
    const request = { ...planned.request, nonce: planned.request.nonce ?? (sharesNonce ? held.nonce : undefined) };

    const checkpoint = (state: TxState): void => {
      open.record.pending = toPendingStep(subject, step, state);
      open.save();
    };
    const result = await sendQuoted(chain, from, { ...planned, ...quoted, request }, { ...reporter, checkpoint });
    if (held && (result.status === "replaced" || result.status === "refused")) {
      open.record.pending = dropped;
      open.save();
      if (result.status === "replaced") throw turnedUp(held.step);
    } else {
      await settle(chain, open, result);
    }
    if ("error" in result && ["pending", "unknown", "dropped"].includes(result.status)) {
      const summary = `${planned.action} did not end. ${result.error.summary}`;
      const faster = result.status === "pending" ? ` ${result.error.remedy}` : "";
      throw new AtlasError(result.error.code, summary, `It is in the record, so running this again is safe.${faster}`);
    }
    this.sent.push(assertSucceeded(chain, from, planned, result));
  }
}

function turnedUp(step: string): AtlasError {
  const summary = `The ${printable(step)} transaction of an earlier run, or another with its nonce, has just turned up.`;
  return new AtlasError("TRANSACTION_PENDING", summary, "Run this again to go on from it.");
}
