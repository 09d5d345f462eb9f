import { keccak256, type Provider, type Signer } from "ethers";
import { z } from "zod";
import type { Broadcast, BroadcastError } from "./broadcast";
import type { Fees } from "./fees";
import { rpc } from "../rpc";
import { storedBigInt } from "../stored";
import type { Submission, SubmissionHooks, Submitted } from "./submitter";

/** A checkpoint. It has hashes and no signed transaction, so nothing in the journal can be sent again. */
export const FLIGHT = z.object({
  version: z.literal(1),
  chainId: z.number(),
  from: z.string(),
  nonce: z.number(),
  /** Of the last attempt. */
  fees: z.object({ max: storedBigInt, tip: storedBigInt.optional() }),
  attempts: z.array(z.object({ hash: z.string(), cancels: z.boolean() })),
});

/** An account, and the ways to its chain. */
export interface Account {
  wallet: Signer;
  address: string;
  chainId: number;
  provider: Provider;
  broadcast: Broadcast;
}

export type Payload = Pick<Submission, "to" | "data" | "value" | "gasLimit">;

interface RawReceipt {
  status: string;
  blockNumber: string | null;
  gasUsed: string;
  effectiveGasPrice?: string;
  /** What an OP-stack chain charges for data, on top of gas. */
  l1Fee?: string;
  logs: { address: string; topics: string[]; data: string }[];
}

/** The attempts on one nonce, of which the chain can take only one. */
export class Flight {
  /** Why the last broadcast failed, if it did. */
  error?: BroadcastError;
  #signed?: string;

  constructor(
    readonly account: Account,
    readonly state: z.output<typeof FLIGHT>,
    readonly hooks: SubmissionHooks,
  ) {}

  /** Signs, writes the hash down, and only then broadcasts. */
  async attempt({ to, data, value, gasLimit }: Payload, fees: Fees, cancels = false): Promise<void> {
    const { chainId, nonce, attempts } = this.state;
    const pricing =
      fees.tip === undefined
        ? { type: 0, gasPrice: fees.max }
        : { type: 2, maxFeePerGas: fees.max, maxPriorityFeePerGas: fees.tip };
    const signed = await this.account.wallet.signTransaction({ to, data, value, gasLimit, chainId, nonce, ...pricing });
    const next = { fees, attempts: [...attempts, { hash: keccak256(signed), cancels }] };
    await this.hooks.checkpoint(FLIGHT.encode({ ...this.state, ...next }));
    this.hooks.signal.throwIfAborted();
    Object.assign(this.state, next);
    this.#signed = signed;
    await this.repeat();
  }

  /** Broadcasts this run's last attempt again, for a pool that has lost it. */
  async repeat(): Promise<void> {
    this.hooks.signal.throwIfAborted();
    if (this.#signed) this.error = await this.account.broadcast(this.#signed);
  }

  /** The end, or why there is none yet. `taken`: the nonce is used, and no attempt has a receipt. */
  async look(confirmations: number): Promise<Submitted | "free" | "taken" | "confirming"> {
    const { provider, address } = this.account;
    const count = Number(await rpc<string>(provider, "eth_getTransactionCount", [address, "latest"]));
    if (count <= this.state.nonce) return "free";
    for (const { hash, cancels } of this.state.attempts.toReversed()) {
      const raw = await rpc<RawReceipt | null>(provider, "eth_getTransactionReceipt", [hash]);
      if (raw?.blockNumber == null) continue;
      const head = Number(await rpc<string>(provider, "eth_blockNumber"));
      if (head - Number(raw.blockNumber) + 1 < confirmations) return "confirming";
      const fee = BigInt(raw.gasUsed) * BigInt(raw.effectiveGasPrice ?? this.state.fees.max) + BigInt(raw.l1Fee ?? 0);
      const status = cancels ? "cancelled" : Number(raw.status) === 1 ? "succeeded" : "reverted";
      return { status, receipt: { hash, block: Number(raw.blockNumber), fee, logs: raw.logs } };
    }
    return "taken";
  }
}
