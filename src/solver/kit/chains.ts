import type { JsonRpcApiProvider, Provider } from "ethers";
import { ethersProvider, ethersRpc } from "../../adapters/ethers/rpc";
import { ethersTransport } from "../../adapters/ethers/transport";
import { AtlasError } from "../../base/errors";
import { check, httpUrl, type Rule, rule } from "../../base/input";
import type { Rpc } from "../../chain/ports";
import { getChainId } from "../../chain/reads";
import { createRpc } from "../../chain/rpc";

/** An answer that takes longer is of no use to a bot, and would hold up its shutdown. */
export const BOT_TIMEOUT_MS = 15_000;

/** A chain's node, as an ethers provider or an HTTP URL, or several of them in the order of preference. */
export type ChainNodes = Provider | string | readonly (Provider | string)[];

const isProvider = (value: unknown): boolean =>
  ["send", "call"].some((method) => typeof (Object(value) as Record<string, unknown>)[method] === "function");

export const providerRule: Rule<Provider> = rule(
  "an ethers provider",
  "Use a JsonRpcProvider or failoverProvider(urls), and connect the wallet to it.",
  isProvider,
);

export const chainNodesRule: Rule<ChainNodes> = rule(
  "an ethers provider, an http:// or https:// URL, or a list of them",
  "Give each URL whole, with its scheme.",
  (value) => [value].flat().length > 0 && [value].flat().every((node) => isProvider(node) || httpUrl.read(node)),
);

/**
 * An ethers provider over one or more nodes of a chain. It retries, and moves to the next node while one fails or is slow.
 * @example const wallet = new Wallet(key, failoverProvider([process.env.RPC_URL, process.env.SPARE_RPC_URL]));
 */
export function failoverProvider(nodes: ChainNodes): JsonRpcApiProvider {
  const listed = [check(chainNodesRule, nodes, "The argument of failoverProvider", "INVALID_CONFIG")].flat();
  const sources = listed.map((node) => (typeof node === "string" ? node : ethersTransport(node)));
  return ethersProvider(createRpc(sources, { timeoutMs: BOT_TIMEOUT_MS }));
}

/** The `Rpc` of a chain. A single provider's is the one that its other users share. */
export function rpcOf(nodes: ChainNodes): Rpc {
  return ethersRpc(isProvider(nodes) ? (nodes as Provider) : failoverProvider(nodes));
}

/** Refuses a node that serves another chain than `expected`. */
export async function assertChain(rpc: Rpc, expected: number): Promise<void> {
  const chainId = await getChainId(rpc);
  if (chainId === expected) return;
  const summary = `The provider for chain ${expected} is connected to chain ${chainId}.`;
  throw new AtlasError("WRONG_CHAIN", summary, "Correct its URL or the chain id.");
}
