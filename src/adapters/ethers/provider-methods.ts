// JSON-RPC over a provider that has no `send`, such as a FallbackProvider, through the methods that every provider has.
import type { Block, Filter, Log, Provider, TransactionReceipt, TransactionRequest, TransactionResponse } from "ethers";
import { toQuantity } from "../../base/bigint";

type Fields = Record<string, unknown>;

/** Answers a request as a node would. */
export async function sendThroughMethods(
  provider: Provider,
  method: string,
  params: readonly unknown[],
): Promise<unknown> {
  const [first, second, third] = params as string[];
  switch (method) {
    case "eth_chainId":
      return toQuantity((await provider.getNetwork()).chainId);
    case "eth_blockNumber":
      return toQuantity(await provider.getBlockNumber());
    case "eth_gasPrice":
      return toQuantity((await provider.getFeeData()).gasPrice ?? 0n);
    case "eth_maxPriorityFeePerGas":
      return toQuantity((await provider.getFeeData()).maxPriorityFeePerGas ?? 0n);
    case "eth_getBalance":
      return toQuantity(await provider.getBalance(first, second));
    case "eth_getTransactionCount":
      return toQuantity(await provider.getTransactionCount(first, second));
    case "eth_getCode":
      return provider.getCode(first, second);
    case "eth_getStorageAt":
      return provider.getStorage(first, second, third);
    case "eth_estimateGas":
      return toQuantity(await provider.estimateGas(toRequest(params[0] as Fields)));
    case "eth_sendRawTransaction":
      return (await provider.broadcastTransaction(first)).hash;
    case "eth_getLogs":
      return (await provider.getLogs(params[0] as Filter)).map(rawLog);
    case "eth_getTransactionByHash":
      return orNull(await provider.getTransaction(first), rawTransaction);
    case "eth_getTransactionReceipt":
      return orNull(await provider.getTransactionReceipt(first), rawReceipt);
    case "eth_getBlockByNumber":
    case "eth_getBlockByHash":
      return orNull(await provider.getBlock(first, Boolean(second)), (block) => rawBlock(block, Boolean(second)));
  }
  if (method === "eth_call" && third === undefined) {
    return provider.call({ ...toRequest(params[0] as Fields), blockTag: second });
  }
  const what = method === "eth_call" ? "eth_call with a state override" : method;
  throw Object.assign(new Error(`A provider with no send method cannot make ${what}`), { code: -32601 });
}

function orNull<Value>(value: Value | null, convert: (value: Value) => Fields): Fields | null {
  return value === null ? null : convert(value);
}

function toRequest({ gas, nonce, ...rest }: Fields): TransactionRequest {
  return { ...rest, gasLimit: gas as string | undefined, nonce: nonce === undefined ? undefined : Number(nonce) };
}

/** The named fields of an ethers object and some more, with numbers as quantities. */
function raw(source: object, names: string, more: Fields = {}): Fields {
  const named = names.split(" ").map((name): [string, unknown] => [name, (source as Fields)[name]]);
  return Object.fromEntries(
    [...named, ...Object.entries(more)].map(([name, value]) => {
      const isNumber = typeof value === "bigint" || typeof value === "number";
      return [name, isNumber ? toQuantity(value) : value];
    }),
  );
}

function rawLog(log: Log): Fields {
  const names = "address topics data blockNumber blockHash transactionHash transactionIndex removed";
  return raw(log, names, { logIndex: log.index });
}

function rawTransaction(sent: TransactionResponse): Fields {
  const names = "hash type chainId from to nonce value gasPrice maxFeePerGas maxPriorityFeePerGas accessList";
  const { r, s, v } = sent.signature;
  const more = { input: sent.data, gas: sent.gasLimit, transactionIndex: sent.index, r, s, v };
  return raw(sent, `${names} blockNumber blockHash`, more);
}

function rawReceipt(receipt: TransactionReceipt): Fields {
  const names = "type status from to contractAddress blockNumber blockHash gasUsed cumulativeGasUsed logsBloom";
  return raw(receipt, names, {
    transactionHash: receipt.hash,
    transactionIndex: receipt.index,
    effectiveGasPrice: receipt.gasPrice,
    logs: receipt.logs.map(rawLog),
  });
}

function rawBlock(block: Block, withTransactions: boolean): Fields {
  const names = "number hash parentHash timestamp gasLimit gasUsed baseFeePerGas miner nonce difficulty extraData";
  const transactions = withTransactions ? block.prefetchedTransactions.map(rawTransaction) : block.transactions;
  return raw(block, names, { transactions });
}
