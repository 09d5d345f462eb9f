import type { Signer } from "ethers";
import { z } from "zod";
import { AtlasError } from "../../base/errors";
import { httpUrl, milliseconds, readOptions } from "../check";
import { broadcaster } from "./broadcast";
import { nextFees, readMarket } from "./fees";
import { type Account, FLIGHT, Flight } from "./flight";
import { capOf, type Course, follow } from "./follow";
import { Nonces } from "./nonces";
import { chainIdOf, rpc } from "../rpc";
import { readStored } from "../stored";
import type { Submission, SubmissionHooks, Submitted, Submitter } from "./submitter";
import { sharedBy } from "./turns";

/** How `walletSubmitter` prices and sends. */
export interface WalletSubmitterOptions {
  /** Where signed transactions go, in place of the wallet's provider. */
  privateRpcUrl?: string;
  /** Fees rise to three times the first offer, or to this if it is lower. */
  maxFeePerGas?: bigint;
  /** Sends type 0 transactions, as on a chain with no base fee. Default: false. */
  legacy?: boolean;
  /** `abandon` suits a relay that drops transactions. One that holds up others is still cancelled. Default: `cancel`. */
  atDeadline?: "cancel" | "abandon";
  /** Blocks, counting its own, before a transaction has ended. Default: 1. */
  confirmations?: number;
  /** The time between fee bumps. Default: 12,000. */
  bumpMs?: number;
  /** The longest wait for a transaction, whatever its deadline, and again for its cancellation. Default: 120,000. */
  patienceMs?: number;
  /** Default: 500. */
  pollMs?: number;
}

const OPTIONS = z.strictObject({
  privateRpcUrl: httpUrl.optional(),
  maxFeePerGas: z.bigint().positive().optional(),
  legacy: z.boolean().default(false),
  atDeadline: z.enum(["cancel", "abandon"]).default("cancel"),
  confirmations: z.int().positive().default(1),
  bumpMs: milliseconds.default(12_000),
  patienceMs: milliseconds.default(120_000),
  pollMs: milliseconds.default(500),
});

const noncesOf = sharedBy(() => new Nonces());

/** The default submitter, for a connected wallet that signs for itself. Send nothing else from that wallet meanwhile. */
export async function walletSubmitter(wallet: Signer, options: WalletSubmitterOptions = {}): Promise<Submitter> {
  const { privateRpcUrl, ...policy } = readOptions(OPTIONS, options, "walletSubmitter");
  const provider = wallet?.provider as Account["provider"];
  const broadcast = broadcaster(provider, privateRpcUrl);
  const chainId = await chainIdOf(provider);
  const address = await wallet.getAddress();
  const account = { wallet, address, chainId, provider, broadcast };
  const nonces = noncesOf(provider, address);
  const count = async (tag: string): Promise<number> =>
    Number(await rpc<string>(provider, "eth_getTransactionCount", [address, tag]));

  async function launch(submission: Submission, hooks: SubmissionHooks): Promise<Submitted | [Flight, Course]> {
    hooks.signal.throwIfAborted();
    const [market, mined, pending] = await Promise.all([
      readMarket(provider, policy.legacy),
      count("latest"),
      count("pending"),
    ]);
    const cap = capOf(market, policy.maxFeePerGas, submission.maxFeePerGas);
    if (Date.now() >= submission.deadline) return { status: "refused", detail: "The deadline has passed." };
    if (market.price > cap) return { status: "refused", detail: `Gas costs ${market.price}, over the cap of ${cap}.` };

    const { nonce, outbid } = nonces.take({ mined, pending });
    // If the cap is too low to outbid an abandoned transaction, its pool may yet have dropped it.
    const fees = nextFees(market, cap, outbid) ?? nextFees(market, cap)!;
    const flight = new Flight(account, { version: 1, chainId, from: address, nonce, fees, attempts: [] }, hooks);
    try {
      await flight.attempt(submission, fees);
    } catch (error) {
      nonces.release(nonce);
      throw error;
    }
    if (flight.error?.certain) {
      nonces.release(nonce);
      return { status: "refused", detail: flight.error.said };
    }
    hooks.sent();
    const deadline = Math.min(submission.deadline, Date.now() + policy.patienceMs);
    return [flight, { deadline, ours: true, resend: { payload: submission, cap } }];
  }

  async function finish(flight: Flight, course: Course): Promise<Submitted> {
    let end: Submitted | undefined;
    try {
      return (end = await follow(flight, course, policy, nonces));
    } finally {
      if (end && end.status !== "abandoned") nonces.spend(flight.state.nonce);
      else if (course.ours) nonces.release(flight.state.nonce, flight.state.fees);
    }
  }

  return {
    chainId,
    address,
    provider,
    gasPrice: async () => (await readMarket(provider, policy.legacy)).price,
    async submit(submission, hooks) {
      const launched = await nonces.turns.take(() => launch(submission, hooks));
      return Array.isArray(launched) ? finish(...launched) : launched;
    },
    async recover(saved, hooks) {
      const state = readStored(FLIGHT, saved, "transaction");
      if (state.from !== address || state.chainId !== chainId) {
        const summary = `The journal has an open transaction from ${state.from} on chain ${state.chainId}.`;
        throw new AtlasError("WRONG_SIGNER", summary, "Run with that wallet until the transaction has ended.");
      }
      const course = { deadline: Date.now() + policy.bumpMs, ours: nonces.claim(state.nonce) };
      return finish(new Flight(account, state, hooks), course);
    },
  };
}
