import { toQuantity, ZeroAddress } from "ethers";
import { AtlasError } from "../base/errors";
import { redact } from "../sdk/redact";
import type { ChainEngine, Fork, Remote } from "./engine";

// No error here has a cause, which could quote the URL and the key in it.

/** Checks that a node can be forked at the block, and reads what a fork needs to know of it. */
export async function surveyRemote(engine: ChainEngine, remote: Remote): Promise<Pick<Fork, "forked" | "tip">> {
  if (!URL.canParse(remote.url) || !/^https?:\/\//i.test(remote.url)) {
    const remedy = "Give the node's http:// or https:// URL. If it comes from a variable, check that it is set.";
    throw new AtlasError("INVALID_ARGUMENT", "The URL to fork is not an HTTP URL.", remedy);
  }
  const node = engine.reach(remote);
  const ask = async (method: string, params: unknown[] = [], refused = unusable): Promise<unknown> => {
    try {
      return await node.request({ method, params });
    } catch (error) {
      const { code, message } = error as { code?: unknown; message?: unknown };
      throw typeof code === "number"
        ? refused(`refused ${method}: ${redact(String(message), remote.url)}`)
        : unusable();
    }
  };

  const [chainId, head] = [Number(await ask("eth_chainId")), Number(await ask("eth_blockNumber"))];
  if (!Number.isSafeInteger(chainId) || chainId <= 0 || !Number.isSafeInteger(head)) throw unusable();
  // Left to itself Hardhat goes some way back from the head, to before what was deployed a minute ago.
  const block = remote.block ?? head;
  const lacking = (detail?: string): AtlasError =>
    new AtlasError(
      "BLOCK_UNAVAILABLE",
      `The node to fork cannot serve block ${block} of chain ${chainId}: it ${detail}.`,
      block > head ? "Give an earlier block, or none." : "Use an archive node, or a later block.",
    );
  if (block > head) throw lacking(`is at block ${head}`);
  if (!(await ask("eth_getBlockByNumber", [toQuantity(block), false], lacking))) throw lacking("has no such block");
  await ask("eth_getBalance", [ZeroAddress, toQuantity(block)], lacking);

  const latest = (await ask("eth_getBlockByNumber", ["latest", false])) as { baseFeePerGas?: string } | null;
  const tip = BigInt((await ask("eth_gasPrice")) as string) - BigInt(latest?.baseFeePerGas ?? 0);
  return { forked: { chainId, block }, tip: tip > 0n ? tip : 0n };
}

/** The error for a node that cannot be forked. `detail` goes on from "The node to fork". */
export function unusable(detail = "did not answer as an Ethereum node"): AtlasError {
  const remedy = "Check the URL, the key in it and the node's limits.";
  return new AtlasError("NETWORK_UNREACHABLE", `The node to fork ${detail}.`, remedy);
}
