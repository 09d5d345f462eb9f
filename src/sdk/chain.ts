import {
  type JsonRpcApiProvider,
  type Provider,
  resolveAddress,
  type Signer,
  toQuantity,
  type TransactionReceipt,
  type TransactionRequest,
  type TransactionResponse,
} from "ethers";
import { AtlasError } from "../base/errors";
import { TRANSACTION_GAS_CAP } from "../protocol/gas";
import { providerOf } from "./context";
import { fundsError, lacksFunds, minedHashOf, revertDataOf } from "./node-errors";

const AMPLE_BALANCE = 2n ** 128n;
const RECEIPT_PAUSES_MS = [0, 10, 20, 40, 80, 160, 320];

/** For each provider and address, the last transaction that is still on its way to the node. */
const lastSends = new WeakMap<Provider, Map<string, Promise<unknown>>>();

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
  assertPayable(request);
  try {
    const data = await provider.call(request).catch((error: unknown) => callFunded(provider, request, error));
    return { reverted: false, data };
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
  try {
    const response = await ("signingKey" in signer ? sendInTurn(signer, request) : signer.sendTransaction(request));
    return { receipt: await receiptOf(provider, response) };
  } catch (error) {
    if (lacksFunds(error)) throw fundsError(await signer.getAddress(), error);
    const hash = minedHashOf(error) ?? (await findReverted(signer, request, error));
    const { code, receipt: attached } = error as { code?: string; receipt?: TransactionReceipt };
    const receipt =
      code === "CALL_EXCEPTION" && attached ? attached : hash && (await provider.getTransactionReceipt(hash));
    if (!receipt) throw error;
    return hash ? { receipt, revertData: revertDataOf(error) } : { receipt };
  }
}

// Hardhat 3 over HTTP reports a transaction that it mined and that reverted as it does a call, with no hash.
async function findReverted(signer: Signer, request: TransactionRequest, error: unknown): Promise<string | undefined> {
  if (request.gasLimit === undefined || revertDataOf(error) === undefined) return undefined;
  const [provider, from] = [providerOf(signer), await signer.getAddress()];
  const block = await provider.getBlock(await latestBlock(provider), true);
  return block?.prefetchedTransactions.findLast((sent) => sent.from === from && sent.data === request.data)?.hash;
}

// Hardhat's engine aborts the whole process on a call whose cost overflows, and the price may come from a stranger.
function assertPayable({ gasLimit, gasPrice, maxFeePerGas, value }: TransactionRequest): void {
  const fee = BigInt(gasLimit ?? TRANSACTION_GAS_CAP) * BigInt(gasPrice ?? maxFeePerGas ?? 0);
  if (fee + BigInt(value ?? 0) < AMPLE_BALANCE) return;
  throw new AtlasError(
    "INVALID_ARGUMENT",
    "The gas and the value of this call would cost 2^128 wei or more, which no account has.",
    "Lower the gas price, or the operation's maxFeePerGas or value.",
  );
}

// A wallet learns its nonce from the node, which counts a transaction only once it has it. Mining is not waited for.
async function sendInTurn(wallet: Signer, request: TransactionRequest): Promise<TransactionResponse> {
  const [provider, address] = [providerOf(wallet), await wallet.getAddress()];
  const queues = lastSends.get(provider) ?? new Map<string, Promise<unknown>>();
  const send = async (): Promise<TransactionResponse> =>
    wallet.sendTransaction({ ...request, nonce: request.nonce ?? (await nextTransactionNonce(wallet)) });
  const sent = (queues.get(address) ?? Promise.resolve()).then(send, send);
  lastSends.set(provider, queues.set(address, sent));
  return sent.finally(() => queues.get(address) === sent && queues.delete(address));
}

// Most nodes make the sender of a priced call afford its gas, and a user whose gas the bundler pays may have nothing.
async function callFunded(provider: Provider, request: TransactionRequest, refusal: unknown): Promise<string> {
  if (!lacksFunds(refusal) || !request.from) throw refusal;
  const from = await resolveAddress(request.from);
  if (!("getRpcTransaction" in provider)) throw fundsError(from, refusal);
  const rpc = provider as JsonRpcApiProvider;
  const { blockTag = "latest" } = request;
  const block = typeof blockTag === "string" ? blockTag : toQuantity(blockTag);
  try {
    const override = { [from]: { balance: toQuantity(AMPLE_BALANCE) } };
    return (await rpc.send("eth_call", [rpc.getRpcTransaction({ ...request, from }), block, override])) as string;
  } catch (error) {
    throw revertDataOf(error) === undefined ? fundsError(from, error) : error;
  }
}

// anvil mines just after it answers. ethers would cache "not mined", and could then wait for a block that never comes.
async function receiptOf(provider: Provider, response: TransactionResponse): Promise<TransactionReceipt> {
  for (const pause of RECEIPT_PAUSES_MS) {
    if (pause > 0) await new Promise((resolve) => setTimeout(resolve, pause));
    if ((await uncached(provider, "eth_getTransactionReceipt", [response.hash])) !== null) break;
  }
  // `wait` is null only when asked for zero confirmations.
  return (await provider.getTransactionReceipt(response.hash)) ?? (await response.wait())!;
}

// ethers repeats an answer for 250 ms, in which a development chain mines many blocks.
async function uncached(provider: Provider, method: string, params: unknown[]): Promise<string | null | undefined> {
  return (provider as { send?: (method: string, params: unknown[]) => Promise<string | null> }).send?.(method, params);
}
