import { toRpcTransaction } from "../call";
import { isRpcError, type RpcError } from "../errors";
import type { Account, Rpc, TxRequest } from "../ports";
import { toRpcError } from "../request";

const RAW_TIMEOUT_MS = 10_000;
/** Longer, since a Hardhat provider makes requests of its own first, and a hardware wallet may sign behind it. */
const NODE_TIMEOUT_MS = 30_000;

/** What one try to send gave. With an error and no hash, the transaction may have left all the same. */
export interface BroadcastResult {
  hash?: string;
  error?: RpcError;
}

/** Hands a signed transaction to a node or a relay, once. */
export function sendSigned(rpc: Rpc, signed: string): Promise<BroadcastResult> {
  return deliver(() => rpc.request("eth_sendRawTransaction", [signed], { timeoutMs: RAW_TIMEOUT_MS }));
}

/** Has a node or a wallet sign a transaction and send it, once. */
export function sendUnsigned(rpc: Rpc, account: Account, request: TxRequest): Promise<BroadcastResult> {
  const method = "eth_sendTransaction";
  return deliver(async () => {
    if (account.kind !== "wallet") {
      const transaction = toRpcTransaction({ ...request, from: account.address });
      return rpc.request(method, [transaction], { timeoutMs: NODE_TIMEOUT_MS });
    }
    return account.sendTransaction(request).catch((thrown: unknown) => {
      throw toRpcError(thrown, method, { urls: rpc.urls, name: "The wallet" });
    });
  });
}

/** Whether an error proves that this try reached no pool. Any other may come from a proxy that passed it on. */
export function isCertainRefusal(error: RpcError): boolean {
  if (error.undelivered) return true;
  return isRpcError(error, "funds", "gas-limit", "invalid-transaction", "rejected", "unsupported", "wrong-chain");
}

async function deliver(send: () => Promise<string>): Promise<BroadcastResult> {
  try {
    return { hash: await send() };
  } catch (error) {
    if (!isRpcError(error)) throw error;
    return { hash: error.transactionHash, error };
  }
}
