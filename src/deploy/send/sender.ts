import { dataLength } from "ethers";
import { AtlasError } from "../../base/errors";
import { tryCall } from "../../sdk/chain";
import type { NetworkChain } from "../network/chain";
import { NetworkSigner } from "../network/provider";
import type { RecordHandle } from "../record";
import { type DeploymentSpec, type RecordEntry, entryAt, type PendingStep, type EntryKey } from "../record/schema";
import { type PlannedTx, quote } from "./quote";
import { settle } from "./settle";
import { failed, type SentTx, submit, tally } from "./submit";

export type { SentTx };

/** How a deployment talks to the person who runs it. */
export interface Reporter {
  report: (line: string) => void;
  /** Called before the first transaction on a public chain. Throws to stop. */
  approve: (firstAction: string, cost: bigint) => Promise<void>;
}

/** Sends a deployment's transactions one at a time, writing each down first, so that a killed run can be resumed. */
export class DeploymentSender {
  readonly sent: SentTx[] = [];
  readonly warnings: string[] = [];
  #approved = false;
  readonly #spent = new Map<string, number>();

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
    this.reporter.report(`Resuming from the ${step} transaction of ${pending.id} (${hash ?? `nonce ${nonce}`}).`);
    await settle(this.chain, this.open, pending, false);
  }

  /** Deploys a contract, which takes the place of any entry that is there. */
  async create(key: EntryKey, creates: DeploymentSpec, planned: PlannedTx): Promise<RecordEntry> {
    const { chain } = this;
    // If the hash is lost, the code's size tells this contract from another that took the nonce.
    const { data } = await tryCall(chain.provider, { data: planned.request.data, from: this.deployer });
    await this.#send({ ...key, creates, codeSize: dataLength(data) }, "create", planned);
    return entryAt(this.open.record, key)!;
  }

  /** Whether a step is in an entry. Each is taken once, so that a rerun never undoes a later decision of governance. */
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

  /** Sends a call, and adds it to an entry as `step`. */
  async call(key: EntryKey, step: string, planned: PlannedTx, from = this.deployer): Promise<void> {
    await this.#send(key, step, planned, from);
  }

  /** The nonce of the next transaction, also if the node that answers has yet to see the last one. */
  async nextNonce(from = this.deployer): Promise<number> {
    return Math.max(await this.chain.provider.getTransactionCount(from, "pending"), (this.#spent.get(from) ?? -1) + 1);
  }

  // Sending with the nonce after a transaction that was given up, and has come back, would do its work twice.
  async #assertStillLost(): Promise<void> {
    const { pending } = this.open.record;
    if (!pending) return;
    const { from, nonce, step } = pending.transaction;
    if ((await this.chain.provider.getTransactionCount(from, "pending")) <= nonce) return;
    const summary = `The ${step} transaction of an earlier run, or another with its nonce, has just turned up.`;
    throw new AtlasError("TRANSACTION_PENDING", summary, "Nothing was sent. Run this again to go on from it.");
  }

  async #send(
    subject: EntryKey & Pick<PendingStep, "creates" | "codeSize">,
    step: string,
    planned: PlannedTx,
    from = this.deployer,
  ): Promise<void> {
    const { chain, open } = this;
    const signer = new NetworkSigner(chain.provider, from);
    const cost = await quote(chain, signer.address, planned);
    if (chain.kind === "public" && !this.#approved) await this.reporter.approve(planned.action, cost);
    this.#approved = true;

    const nonce = planned.request.nonce ?? (await this.nextNonce(from));
    await this.#assertStillLost();
    const pending: PendingStep = { ...subject, transaction: { step, from: signer.address, nonce } };
    open.record.pending = pending;
    open.save();
    const hash = await submit(chain, signer, planned, nonce);
    pending.transaction.hash = hash;
    open.save();
    this.reporter.report(`${planned.action}: ${hash}`);

    const { outcome, receipt } = await settle(chain, open, pending, true);
    if (receipt) this.#spent.set(from, nonce);
    if (receipt) this.sent.push(tally(planned.action, receipt, this.reporter.report));
    if (outcome !== "succeeded") throw failed(planned.action, hash, outcome);
  }
}
