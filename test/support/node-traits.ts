// The lasting ways in which a hosted node differs from anvil, as `faulty-proxy.ts` applies them to each call.
import { toQuantity } from "../../src/base/bigint";
import type { Clock } from "../../src/base/clock";

export interface RpcCall {
  id?: unknown;
  method: string;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- Each method has parameters of its own.
  params: any[];
}

export interface RpcAnswer {
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- Each method has a result of its own.
  result?: any;
  error?: { code: number; message: string; data?: unknown };
}

export interface NodeTraits {
  /** Answers `hardhat_metadata`, which a hosted node does not. */
  development?: boolean;
  /** For `ms` after each send, this `share` of reads (default: all) comes from a replica that lacks the latest block. */
  replica?: { ms: number; share?: number };
  /** As on Base: for this long after each send, its receipt is there and `latest` lacks its block. */
  earlyReceiptsMs?: number;
  /** No receipt for this long after its send. */
  receiptDelayMs?: number;
  /** This many of the next `eth_getLogs` that would find a log stop short, with no error. */
  staleLogQueries?: number;
  maxLogBlocks?: number;
  maxLogResults?: number;
  /** Refuses larger batches. 0 refuses all. */
  batch?: { max: number; refusal: "http-500" | "null-id" };
  /** How a revert is worded, in place of geth's way. `hardhat3` also fails a send that was mined and reverted. */
  reverts?: "parity" | "hardhat3";
  /** Monad's wording for a lack of funds. */
  monadFunds?: boolean;
  /** Estimates above this say `out of gas`, and blocks report it as their limit. */
  blockGas?: bigint;
  /** As on Arbitrum: added to each estimate. */
  l1Gas?: bigint;
  /** Sends get a hash, and never reach the chain. */
  dropsSends?: boolean;
  /** Every request gets this HTTP status, with the API key in its body. */
  status?: number;
}

const BLOCK_AT: Record<string, number | undefined> = {
  eth_getBlockByNumber: 0,
  eth_call: 1,
  eth_estimateGas: 1,
  eth_getBalance: 1,
  eth_getCode: 1,
  eth_getTransactionCount: 1,
  debug_traceCall: 1,
  eth_getStorageAt: 2,
};

export const isSend = (method: string) => /^eth_send(Raw)?Transaction$/.test(method);
const refusal = (code: number, message: string, data?: unknown): RpcAnswer => ({ error: { code, message, data } });

/** Answers calls as a node with these traits would. It reads `traits` anew for each call. */
export function nodeWithTraits(
  upstream: (call: RpcCall) => Promise<RpcAnswer>,
  traits: NodeTraits,
  { clock, random }: { clock: Clock; random: () => number },
) {
  const ask = async (method: string, ...params: unknown[]) => (await upstream({ method, params })).result;
  const sentAt = new Map<string, number>();
  let lastSend = { at: -Infinity, headBefore: 0 };

  async function fromReplica(call: RpcCall, head: number): Promise<RpcAnswer> {
    const { method, params } = call;
    if (method === "eth_blockNumber") return { result: toQuantity(head) };
    const at = BLOCK_AT[method];
    if (at !== undefined) {
      if (Number(params[at]) > head) return at === 0 ? { result: null } : refusal(-32000, "header not found");
      const isNumbered = String(params[at]).startsWith("0x");
      return upstream(isNumbered ? call : { method, params: Object.assign([...params], { [at]: toQuantity(head) }) });
    }
    const answer = await upstream(call);
    const isMissing = (item?: { blockNumber?: string }) => Number(item?.blockNumber) > head;
    if (method === "eth_getLogs" && answer.result)
      return { result: answer.result.filter((log: object) => !isMissing(log)) };
    return isMissing(answer.result) ? { result: null } : answer;
  }

  async function send(call: RpcCall): Promise<RpcAnswer> {
    const headBefore = traits.replica || traits.earlyReceiptsMs ? Number(await ask("eth_blockNumber")) : 0;
    const answer = await upstream(call);
    if (!answer.result) return answer;
    lastSend = { at: clock.now(), headBefore };
    sentAt.set(answer.result, lastSend.at);
    if (traits.reverts !== "hardhat3") return answer;
    // anvil mines just after it answers.
    let receipt;
    for (let tries = 0; !receipt && tries < 500; tries++)
      receipt = await ask("eth_getTransactionReceipt", answer.result);
    return receipt?.status === "0x0" ? refusal(3, "Transaction reverted", "0x") : answer;
  }

  async function read(call: RpcCall): Promise<RpcAnswer> {
    const { method, params } = call;
    const { replica, earlyReceiptsMs = 0, receiptDelayMs = 0, maxLogBlocks = Infinity } = traits;
    const isReceipt = method === "eth_getTransactionReceipt";
    if (isReceipt && clock.now() < (sentAt.get(params[0]) ?? -Infinity) + receiptDelayMs) return { result: null };
    if (method === "eth_getLogs" && maxLogBlocks < Infinity) {
      const head = Number(await ask("eth_blockNumber"));
      const [from, to] = [params[0].fromBlock, params[0].toBlock].map((end) => (/^0x/.test(end) ? Number(end) : head));
      if (to - from >= maxLogBlocks) return refusal(-32600, `eth_getLogs is limited to ${maxLogBlocks} blocks`);
    }
    const age = clock.now() - lastSend.at;
    const lags =
      (replica && age < replica.ms && random() < (replica.share ?? 1)) || (!isReceipt && age < earlyReceiptsMs);
    return lags ? fromReplica(call, lastSend.headBefore) : upstream(call);
  }

  function reword({ method }: RpcCall, answer: RpcAnswer): RpcAnswer {
    const { result, error } = answer;
    const { blockGas, l1Gas = 0n, maxLogResults = Infinity } = traits;
    if (error?.code === 3 && traits.reverts === "parity") {
      return refusal(-32015, "VM execution error.", `Reverted ${error.data ?? "0x"}`);
    }
    if (error && traits.monadFunds && /insufficient funds/i.test(error.message)) {
      return refusal(-32003, "Signer had insufficient balance");
    }
    if (!result) return answer;
    if (method === "eth_estimateGas") {
      return BigInt(result) > (blockGas ?? Infinity)
        ? refusal(-32000, "out of gas")
        : { result: toQuantity(BigInt(result) + l1Gas) };
    }
    if (method === "eth_getBlockByNumber" && blockGas) return { result: { ...result, gasLimit: toQuantity(blockGas) } };
    if (method !== "eth_getLogs") return answer;
    if (result.length > maxLogResults) return refusal(-32005, `query returned more than ${maxLogResults} results`);
    if (result.length === 0 || !traits.staleLogQueries) return answer;
    traits.staleLogQueries--;
    return { result: [] };
  }

  return async (call: RpcCall): Promise<RpcAnswer> => {
    if (/^(hardhat|anvil)_metadata$/.test(call.method) && !traits.development) return refusal(-32601, "no such method");
    return reword(call, await (isSend(call.method) ? send(call) : read(call)));
  };
}
