import { ProviderError } from "hardhat/internal/core/providers/errors";
import type { EthereumProvider } from "hardhat/types";

// The parts of EDR, Hardhat's engine, that are read here.
interface EdrMessage {
  caller: Uint8Array;
  to?: Uint8Array;
  codeAddress?: Uint8Array;
  data: Uint8Array;
  value: bigint;
  gasLimit: bigint;
}
interface Ended {
  result: { gasUsed: bigint; reason?: number; logs?: unknown; output?: Uint8Array | { returnValue: Uint8Array } };
  contractAddress?: Uint8Array;
}
type TraceItem = EdrMessage | { opcode: string } | { executionResult: Ended };
interface Edr {
  handleRequest(json: string): Promise<{
    data: unknown;
    /** `trace` is a method in the EDR of Hardhat 2.26, and a getter in later ones. */
    traces: { trace: TraceItem[] | (() => TraceItem[]) }[];
  }>;
}
interface Layer {
  _node?: unknown;
  _provider?: Edr & Layer;
  _wrapped?: Layer;
  _wrappedProvider?: Layer;
}

/** A call as geth's `callTracer` gives it. */
export interface TracedCall {
  type: string;
  from: string;
  to?: string;
  value: string;
  gas: string;
  gasUsed?: string;
  input: string;
  output?: string;
  error?: string;
  calls?: TracedCall[];
}

const NO_DETAIL = { disableMemory: true, disableStack: true, disableStorage: true };
const HALTS = ["out of gas", "invalid opcode", "invalid opcode", "invalid jump destination"];

/**
 * Runs a mined transaction again, on a copy of the state that it ran on, and returns its calls. The engine is asked
 * directly: Hardhat's VM events mix the traces of concurrent requests, and would count twice in a coverage report.
 */
export async function traceCalls(provider: EthereumProvider, hash: string): Promise<TracedCall> {
  // This also starts a provider that is still lazy.
  if (!(await provider.send("eth_getTransactionReceipt", [hash]))) throw refusal("The transaction is not in a block.");
  const request = JSON.stringify({ method: "debug_traceTransaction", params: [hash, NO_DETAIL] });
  const response = await engineOf(provider as Layer).handleRequest(request);

  const last = response.traces?.at(-1);
  const items = last?.trace;
  const open: TracedCall[] = [];
  let opcode: string | undefined;
  for (const item of (typeof items === "function" ? items.call(last) : items) ?? []) {
    if ("opcode" in item) opcode = item.opcode;
    else if ("executionResult" in item) {
      const call = close(open.pop()!, item.executionResult);
      if (open.length === 0) return call;
      (open.at(-1)!.calls ??= []).push(call);
    } else open.push(begin(item, opcode ?? (item.to ? "CALL" : "CREATE")));
  }
  throw refusal("Hardhat's network could not trace this transaction.");
}

function begin({ caller, to, codeAddress, data, value, gasLimit }: EdrMessage, type: string): TracedCall {
  // EDR gives a delegatecall the sender that it inherits. geth gives it the contract that makes it.
  const from = type === "DELEGATECALL" && to ? to : caller;
  const target = type === "DELEGATECALL" || type === "CALLCODE" ? codeAddress : to;
  return {
    type,
    from: hex(from),
    to: target && hex(target),
    value: quantity(value),
    gas: quantity(gasLimit),
    input: hex(data),
  };
}

function close(call: TracedCall, { result, contractAddress }: Ended): TracedCall {
  const { gasUsed, output, reason = -1 } = result;
  const halt = HALTS[reason] ?? "exceptional halt";
  return {
    ...call,
    to: call.to ?? (contractAddress && hex(contractAddress)),
    gasUsed: quantity(gasUsed),
    output: output && hex("returnValue" in output ? output.returnValue : output),
    error: "logs" in result ? undefined : output ? "execution reverted" : halt,
  };
}

function engineOf(outermost: Layer): Edr {
  let layer: Layer | undefined = outermost;
  while (layer && !layer._node) layer = layer._wrappedProvider ?? layer._wrapped ?? layer._provider;
  if (typeof layer?._provider?.handleRequest === "function") return layer._provider;
  throw refusal("This Hardhat's network is built in a way that hardhat-atlas cannot trace.");
}

function refusal(message: string): ProviderError {
  return new ProviderError(message, -32_000);
}

function hex(bytes: Uint8Array): string {
  return `0x${Buffer.from(bytes).toString("hex")}`;
}

function quantity(value: bigint): string {
  return `0x${value.toString(16)}`;
}
