import type { Provider, Signer, TransactionReceipt, TransactionRequest } from "ethers";
import { providerOf } from "./context";
import { minedHashOf, revertDataOf } from "./node-errors";

/** The end of an `eth_call`: what it returned, or what it reverted with. */
export interface CallOutcome {
  reverted: boolean;
  data: string;
}

/** A mined transaction, reverted or not. Only Hardhat reports `revertData` with it. */
export interface Mined {
  receipt: TransactionReceipt;
  revertData?: string;
}

/** Runs an `eth_call` in which a revert is an answer. Trouble with the node still throws. */
export async function tryCall(provider: Provider, request: TransactionRequest): Promise<CallOutcome> {
  try {
    return { reverted: false, data: await provider.call(request) };
  } catch (error) {
    const data = revertDataOf(error);
    if (data === undefined) throw error;
    return { reverted: true, data };
  }
}

/** The value of a typed read, or undefined if the contract reverts or answers in another shape. */
export async function tryRead<Value>(read: Promise<Value>): Promise<Value | undefined> {
  try {
    return await read;
  } catch (error) {
    if ((error as { code?: string }).code === "BAD_DATA" || revertDataOf(error) !== undefined) return undefined;
    throw error;
  }
}

/** The number of the latest block. */
export async function latestBlock(provider: Provider): Promise<bigint> {
  return BigInt((await uncached(provider, "eth_blockNumber", [])) ?? (await provider.getBlockNumber()));
}

/** The nonce of an account's next transaction. */
export async function nextTransactionNonce(signer: Signer): Promise<number> {
  const params = [await signer.getAddress(), "pending"];
  return Number(
    (await uncached(providerOf(signer), "eth_getTransactionCount", params)) ?? (await signer.getNonce("pending")),
  );
}

/** Sends a transaction and waits for it. One that is mined and reverts is an answer, on every kind of node. */
export async function mine(signer: Signer, request: TransactionRequest): Promise<Mined> {
  const provider = providerOf(signer);
  const nonce = request.nonce ?? ("signingKey" in signer ? await nextTransactionNonce(signer) : undefined);
  try {
    const response = await signer.sendTransaction({ ...request, nonce });
    // `wait` is null only when asked for zero confirmations.
    return { receipt: (await provider.getTransactionReceipt(response.hash)) ?? (await response.wait())! };
  } catch (error) {
    const hash = minedHashOf(error);
    const { code, receipt: attached } = error as { code?: string; receipt?: TransactionReceipt };
    const receipt =
      code === "CALL_EXCEPTION" && attached ? attached : hash && (await provider.getTransactionReceipt(hash));
    if (!receipt) throw error;
    return hash ? { receipt, revertData: revertDataOf(error) } : { receipt };
  }
}

// ethers repeats an answer for 250 ms, in which a development chain mines many blocks.
async function uncached(provider: Provider, method: string, params: unknown[]): Promise<string | undefined> {
  return (provider as { send?: (method: string, params: unknown[]) => Promise<string> }).send?.(method, params);
}
