import { dataLength } from "ethers";
import { AtlasError } from "../../base/errors";
import { tryCall } from "../../sdk/chain";
import type { Chain } from "../network/chain";
import type { NetworkSigner } from "../network/provider";
import type { OpenRecord } from "../record";
import { type Blueprint, type Entry, entryAt, type Pending, type Place } from "../record/schema";
import { type Intended, quote } from "./quote";
import { settle } from "./settle";
import { failed, type Sent, submit, tally } from "./submit";

export type { Sent };

/** How a deployment talks to the person who runs it. */
export interface Dialogue {
  report: (line: string) => void;
  /** Called before the first transaction on a public chain. Throws to stop. */
  approve: (firstAction: string, cost: bigint) => Promise<void>;
}

/** Sends a deployment's transactions one at a time, writing each down first, so that a killed run can be resumed. */
export class Sender {
  readonly sent: Sent[] = [];
  #approved = false;
  #spent = -1;

  constructor(
    readonly chain: Chain,
    readonly signer: NetworkSigner,
    readonly open: OpenRecord,
    readonly dialogue: Dialogue,
  ) {}

  /** Finds out what became of a transaction that an earlier run left pending. */
  async resume(): Promise<void> {
    const { pending } = this.open.record;
    if (!pending) return;
    const { step, hash, nonce } = pending.transaction;
    this.dialogue.report(`Resuming from the ${step} transaction of ${pending.id} (${hash ?? `nonce ${nonce}`}).`);
    await settle(this.chain, this.open, pending, false);
  }

  /** Deploys a contract, which takes the place of any entry that is there. */
  async create(place: Place, creates: Blueprint, intended: Intended): Promise<Entry> {
    const { chain, signer } = this;
    // If the hash is lost, the code's size tells this contract from another that took the nonce.
    const { data } = await tryCall(chain.provider, { data: intended.request.data, from: signer.address });
    await this.#send({ ...place, creates, codeSize: dataLength(data) }, "create", intended);
    return entryAt(this.open.record, place)!;
  }

  /** Whether a step is in an entry. Each is taken once, so that a rerun never undoes a later decision of governance. */
  hasTaken(place: Place, step: string): boolean {
    return entryAt(this.open.record, place)!.transactions.some((transaction) => transaction.step === step);
  }

  /** Sends a call, and adds it to an entry as `step`. */
  async call(place: Place, step: string, intended: Intended): Promise<void> {
    await this.#send(place, step, intended);
  }

  /** The nonce of the next transaction, also if the node that answers has yet to see the last one. */
  async nextNonce(): Promise<number> {
    return Math.max(await this.chain.provider.getTransactionCount(this.signer.address, "pending"), this.#spent + 1);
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

  async #send(subject: Place & Pick<Pending, "creates" | "codeSize">, step: string, intended: Intended): Promise<void> {
    const { chain, open, signer } = this;
    const cost = await quote(chain, signer.address, intended);
    if (chain.kind === "public" && !this.#approved) await this.dialogue.approve(intended.action, cost);
    this.#approved = true;

    const nonce = intended.request.nonce ?? (await this.nextNonce());
    await this.#assertStillLost();
    const pending: Pending = { ...subject, transaction: { step, from: signer.address, nonce } };
    open.record.pending = pending;
    open.save();
    const hash = await submit(chain, signer, intended, nonce);
    pending.transaction.hash = hash;
    open.save();
    this.dialogue.report(`${intended.action}: ${hash}`);

    const { outcome, receipt } = await settle(chain, open, pending, true);
    if (receipt) this.#spent = nonce;
    if (receipt) this.sent.push(tally(intended.action, receipt, this.dialogue.report));
    if (outcome !== "succeeded") throw failed(intended.action, hash, outcome);
  }
}
