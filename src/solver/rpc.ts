import { type JsonRpcApiProvider, type Provider, toQuantity } from "ethers";
import { AtlasError } from "../base/errors";
import { nodeMessage, revertDataOf } from "../sdk/node-errors";
import { redact } from "../sdk/redact";
import { within } from "./within";

const TIMEOUT_MS = 30_000;

/** A call as a node takes it. */
export interface Call {
  from: string;
  to: string;
  data?: string;
  value?: bigint;
}

/** A revert, in place of the answer to a call. */
export interface Reverted {
  revertData: string;
}

/** Asks a node past ethers' cache. Its errors hold no URL, and so keep no cause. */
export async function rpc<Answer>(provider: Provider, method: string, params: unknown[] = []): Promise<Answer> {
  try {
    return (await send(provider, method, params)) as Answer;
  } catch (error) {
    throw nodeError(provider, method, error);
  }
}

/** Runs a call or estimates its gas on the latest block. A revert is an answer, and other trouble throws. */
export async function rpcCall(
  provider: Provider,
  method: "eth_call" | "eth_estimateGas",
  { value = 0n, ...call }: Call,
  overrides?: Record<string, { code: string }>,
): Promise<string | Reverted> {
  const params = [{ ...call, value: toQuantity(value) }, "latest", ...(overrides ? [overrides] : [])];
  try {
    return (await send(provider, method, params)) as string;
  } catch (error) {
    const revertData = revertDataOf(error);
    if (revertData === undefined) throw nodeError(provider, method, error);
    return { revertData };
  }
}

/** Refuses a provider that cannot be asked directly, or that serves another chain than `expected`. */
export async function chainIdOf(provider: Provider | null | undefined, expected?: number): Promise<number> {
  if (typeof (provider as JsonRpcApiProvider | undefined)?.send !== "function") {
    const remedy = "Use an ethers JsonRpcProvider or WebSocketProvider, and connect the wallet to it.";
    throw new AtlasError("INVALID_CONFIG", "A JSON-RPC provider is missing.", remedy);
  }
  const chainId = Number(await rpc<string>(provider!, "eth_chainId"));
  if (expected === undefined || chainId === expected) return chainId;
  const summary = `The provider for chain ${expected} is connected to chain ${chainId}.`;
  throw new AtlasError("WRONG_CHAIN", summary, "Correct its URL or the chain id.");
}

/** The URL of a provider that has one. */
export function urlOf(provider: Provider): string {
  return (provider as { _getConnection?(): { url: string } })._getConnection?.().url ?? "";
}

/** The words of an error, without any part of the provider's URL. */
export function saidBy(provider: Provider, error: unknown): string {
  return redact(nodeMessage(error) || String(error), urlOf(provider));
}

// ethers would wait five minutes for a node that hangs.
function send(provider: Provider, method: string, params: unknown[]): Promise<unknown> {
  return within((provider as JsonRpcApiProvider).send(method, params), { ms: TIMEOUT_MS });
}

function nodeError(provider: Provider, method: string, error: unknown): AtlasError {
  const said = saidBy(provider, error);
  const { code, error: inner, info } = error as { code?: unknown; error?: object; info?: { error?: object } };
  return typeof code === "number" || (inner ?? info?.error)
    ? new AtlasError("NODE_REFUSED", `The node refused ${method}: ${said}`, "Check the node's limits.")
    : new AtlasError(
        "NETWORK_UNREACHABLE",
        `The node did not answer ${method}: ${said}`,
        "Check the node and its URL.",
      );
}
