import type { AbstractProvider, Provider, TransactionReceipt } from "ethers";
import { poll } from "../../base/retry";
import { RpcError } from "../../chain/errors";
import { MAX_RECEIPT_LAG_MS, type Receipt } from "../../chain/receipts";
import type { MetacallOutcome } from "../../core/result/types";
import { ethersRpc } from "./rpc";

/** What a metacall did, whether or not it reverted. */
export interface MetacallResult extends MetacallOutcome {
  receipt: TransactionReceipt;
}

/** A receipt as `provider` would give it. */
export async function ethersReceipt(provider: Provider, { raw, hash }: Receipt): Promise<TransactionReceipt> {
  // Every provider of ethers and of Hardhat can wrap the node's answer, which saves asking a replica that may lack it.
  const wrapper = provider as AbstractProvider;
  if (typeof wrapper._wrapTransactionReceipt === "function") {
    return wrapper._wrapTransactionReceipt(raw as never, undefined as never);
  }
  const { clock } = ethersRpc(provider);
  const receipt = await poll(() => provider.getTransactionReceipt(hash), { timeoutMs: MAX_RECEIPT_LAG_MS, clock });
  if (receipt) return receipt;
  throw new RpcError("eth_getTransactionReceipt", { kind: "unknown-block", reason: `${hash} was mined` });
}
