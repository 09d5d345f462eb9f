import { AtlasError } from "../../base/errors";
import { minedHashOf, revertDataOf } from "../../sdk/node-errors";
import type { Network } from "./network";
import { redact } from "../../sdk/redact";

/** Asks a network. A revert is thrown with its `data`, and all other trouble as an `AtlasError` that holds no URL. */
export async function request(network: Network, method: string, params: unknown[] = []): Promise<unknown> {
  try {
    return await network.provider.request({ method, params });
  } catch (error) {
    // No error below keeps its cause, which may quote the URL and the key in it.
    const { code, message } = error as { code?: unknown; message?: unknown };
    const said = redact(String(message), network.url);
    const data = revertDataOf(error);
    if (data !== undefined) throw Object.assign(new Error(said), { data, transactionHash: minedHashOf(error) });
    throw wrongChain(network, said) ?? (typeof code === "number" ? refused(network, method, said) : silent(network));
  }
}

// Both Hardhats compare the config's chainId with the node's before any request, in these words.
function wrongChain({ name }: Network, said: string): AtlasError | undefined {
  const ids = /set to use chain id "?(\d+)"?, but connected to a chain with id "?(\d+)/i.exec(said);
  if (!ids) return undefined;
  const summary = `Network ${name} should be chain ${ids[1]}, but its node is on chain ${ids[2]}.`;
  return new AtlasError("WRONG_CHAIN", summary, `Correct the url or the chainId of networks.${name}.`);
}

function refused({ name }: Network, method: string, said: string): AtlasError {
  const remedy = "Check the network's gas settings and accounts, and the node's limits.";
  return new AtlasError("NODE_REFUSED", `Network ${name} refused ${method}: ${said}`, remedy);
}

function silent({ name, inProcess }: Network): AtlasError {
  return new AtlasError(
    "NETWORK_UNREACHABLE",
    `The node behind network ${name} gave no JSON-RPC answer.`,
    inProcess
      ? "Check the URL of the forked node, and that it has the state of the fork's block."
      : `Start it (npx hardhat atlas:node, for localhost), or check the url of networks.${name}, its API key and its rate limit.`,
  );
}
