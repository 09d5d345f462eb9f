import { ZeroAddress } from "ethers";
import { max } from "../base/bigint";
import { AtlasError, isAtlasError } from "../base/errors";
import { check, httpUrl } from "../base/input";
import { isRpcError, isTransient } from "../chain/errors";
import { getGasPrice } from "../chain/fees";
import type { Rpc } from "../chain/ports";
import { getBalance, getBlockNumber, getChainId, waitForBlock } from "../chain/reads";
import { createRpc } from "../chain/rpc";
import type { ChainEngine, Fork, Remote } from "./engine";

/** The way to a node that is to be forked, with the retries of any other. */
export function reachRemote(engine: ChainEngine, remote: Remote): Rpc {
  const remedy = "Give the node's http:// or https:// URL. If it comes from a variable, check that it is set.";
  check({ ...httpUrl, remedy }, remote.url, "The URL to fork");
  return createRpc(engine.reach(remote), { name: "The node to fork", urls: [remote.url], clock: engine.clock });
}

/** Checks that a node can be forked at a block, by default its latest, and reads what a fork needs to know of it. */
export async function surveyRemote(rpc: Rpc, wanted?: number): Promise<Pick<Fork, "forked" | "tip">> {
  try {
    const chainId = await getChainId(rpc);
    const head = await getBlockNumber(rpc);
    if (!Number.isSafeInteger(chainId) || chainId <= 0 || !Number.isSafeInteger(head)) throw unusable();
    // Left to itself Hardhat goes some way back from the head, to before what was deployed a minute ago.
    const forked = { chainId, block: wanted ?? head };
    await assertServes(rpc, forked, head);
    const { baseFee = 0n } = await waitForBlock(rpc);
    return { forked, tip: max((await getGasPrice(rpc)) - baseFee, 0n) };
  } catch (error) {
    if (isRpcError(error)) throw new AtlasError("NETWORK_UNREACHABLE", error.summary, error.remedy);
    // A server that is no Ethereum node can answer with anything, which then fails to parse.
    throw isAtlasError(error) ? error : unusable();
  }
}

/** The error for a node that cannot be forked. `detail` goes on from "The node to fork". */
export function unusable(detail = "did not answer as an Ethereum node"): AtlasError {
  const remedy = "Check the URL, the key in it and the node's limits.";
  return new AtlasError("NETWORK_UNREACHABLE", `The node to fork ${detail}.`, remedy);
}

async function assertServes(rpc: Rpc, { chainId, block }: Fork["forked"], head: number): Promise<void> {
  const lacking = (reason: string): AtlasError =>
    new AtlasError(
      "BLOCK_UNAVAILABLE",
      `The node to fork cannot serve block ${block} of chain ${chainId}: ${reason}.`,
      block > head ? "Give an earlier block, or none." : "Use an archive node, or a later block.",
    );
  if (block > head) throw lacking(`it is at block ${head}`);
  try {
    await waitForBlock(rpc, block);
    await getBalance(rpc, ZeroAddress, block);
  } catch (error) {
    throw isRpcError(error) && !isTransient(error) ? lacking(error.reason) : error;
  }
}
