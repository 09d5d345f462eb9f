import type { Signer } from "ethers";
import { z } from "zod";
import { ethersKeyAccount } from "../../adapters/ethers/account";
import { ethersRpc } from "../../adapters/ethers/rpc";
import { AtlasError } from "../../base/errors";
import { check } from "../../base/input";
import { httpUrl, milliseconds, readOptions } from "../../base/options";
import { readFeeMarket } from "../../chain/fees";
import { getChainId } from "../../chain/reads";
import { createRpc } from "../../chain/rpc";
import { TxSender } from "../../chain/tx/sender";
import type { TxHooks, TxResult } from "../../chain/tx/types";
import { BUNDLE_RELAY_FIELDS, BundleRelay, type BundleRelayOptions } from "./bundle-relay";
import { providerRule } from "./chains";
import { readStored } from "./stored";
import type { SubmissionHooks, Submitted, Submitter } from "./submitter";

/** How `walletSubmitter` prices and sends. */
export interface WalletSubmitterOptions {
  /** Where signed transactions go, in place of the wallet's provider. */
  privateRpcUrl?: string;
  /** Sends each transaction to Flashbots as a private bundle, which is not mined if it would revert. */
  bundles?: BundleRelayOptions;
  /** Fees rise to three times the first offer, or to this if it is lower. */
  maxFeePerGas?: bigint;
  /** Sends type 0 transactions, as on a chain with no base fee. Default: false. */
  legacy?: boolean;
  /** `abandon` suits a relay that drops transactions. One that holds up others is still cancelled. Default: `cancel`, but not with `bundles`. */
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

const OPTIONS = z
  .strictObject({
    privateRpcUrl: httpUrl.optional(),
    bundles: z.strictObject(BUNDLE_RELAY_FIELDS).optional(),
    maxFeePerGas: z.bigint().positive().optional(),
    legacy: z.boolean().default(false),
    atDeadline: z.enum(["cancel", "abandon"]).optional(),
    confirmations: z.int().positive().default(1),
    bumpMs: milliseconds.default(12_000),
    patienceMs: milliseconds.default(120_000),
    pollMs: milliseconds.default(500),
  })
  .refine(({ privateRpcUrl, bundles }) => !privateRpcUrl || !bundles, "Give privateRpcUrl or bundles, and not both");

const decimal = z.string().regex(/^\d+$/);
/** A checkpoint. It has hashes and no signed transaction, so nothing in the journal can be sent again. */
const CHECKPOINT = z.object({
  version: z.literal(1),
  chainId: z.number(),
  from: z.string(),
  nonce: z.number(),
  /** Of the last attempt. */
  fees: z.object({ max: decimal, tip: decimal.optional() }),
  attempts: z.array(z.object({ hash: z.string(), cancels: z.boolean() })),
});

/** The default submitter, for a connected wallet that signs for itself. Send nothing else from that wallet meanwhile. */
export async function walletSubmitter(wallet: Signer, options: WalletSubmitterOptions = {}): Promise<Submitter> {
  const { privateRpcUrl, bundles, atDeadline, ...policy } = readOptions(OPTIONS, options, "walletSubmitter");
  const provider = check(providerRule, wallet?.provider, "The wallet's provider", "INVALID_CONFIG");
  const rpc = ethersRpc(provider);
  const [chainId, account] = await Promise.all([getChainId(rpc), ethersKeyAccount(wallet)]);
  const { address } = account;
  const privateRpc =
    privateRpcUrl === undefined ? undefined : createRpc(privateRpcUrl, { name: "The private RPC failed: it" });
  const sender = new TxSender(rpc, account, {
    ...policy,
    atDeadline: atDeadline ?? (bundles ? "abandon" : "cancel"),
    relay: bundles ? new BundleRelay(bundles).asNode(rpc) : privateRpc,
    // The node hears nothing of a private transaction, and an outage must not free funds that may have been spent.
    droppedMs: Infinity,
    outageMs: Infinity,
    // A fill's checks were made for the moment at which it was first sent.
    retakeNonce: false,
  });

  const txHooks = (hooks: SubmissionHooks): TxHooks => ({
    signal: hooks.signal,
    sent: () => hooks.sent(),
    checkpoint: ({ from, nonce, fees, attempts }) =>
      hooks.checkpoint({ version: 1, chainId, from, nonce, fees: { ...fees! }, attempts }),
  });

  return {
    chainId,
    address,
    provider,
    gasPrice: async () => (await readFeeMarket(rpc, policy.legacy)).price,
    submit: async (submission, hooks) => toSubmitted(await sender.send(submission, txHooks(hooks))),
    async recover(saved, hooks) {
      const state = readStored(CHECKPOINT, saved, "transaction");
      if (state.from !== address || state.chainId !== chainId) {
        const summary = `The journal has an open transaction from ${state.from} on chain ${state.chainId}.`;
        throw new AtlasError("WRONG_SIGNER", summary, "Run with that wallet until the transaction has ended.");
      }
      return toSubmitted(await sender.resume(state, txHooks(hooks)));
    },
  };
}

function toSubmitted(result: TxResult): Submitted {
  if ("receipt" in result) {
    const { hash, block, fee, logs } = result.receipt;
    return { status: result.status, receipt: { hash, block, fee, logs } };
  }
  const { status, error } = result;
  // An unknown end is no outcome. The intent stays open, and the engine asks again through `recover`.
  if (status === "unknown") throw error;
  return { status: status === "refused" || status === "replaced" ? status : "abandoned", detail: error.summary };
}
