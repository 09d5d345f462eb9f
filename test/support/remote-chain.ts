import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { TestWETH__factory } from "../../src/generated";
import { type AtlasAddresses, deployAtlas, type DeployOptions } from "../../src/sdk";
import { KNOWN_WETH } from "../../src/sdk/known-weth";
import { type Anvil, startAnvil } from "./anvil";

export const SECRET = "s3cretApiKey";
export const ARB_SYS = "0x0000000000000000000000000000000000000064";

/** anvil in the part of a public chain. */
export interface RemoteChain extends Anvil {
  atlas: Required<AtlasAddresses>;
  weth: string;
  head(): Promise<number>;
}

/** A chain with WETH at its usual address, and by default an Atlas whose EIP-712 version is not its release. */
export async function startRemoteChain(
  chainId: 8453 | 42161,
  args?: string[],
  options: DeployOptions = { eip712Version: "1.6.4" },
): Promise<RemoteChain> {
  const anvil = await startAnvil({ chainId, args });
  const { provider } = anvil;
  const weth = KNOWN_WETH[chainId]!;
  const code = await provider.call(await new TestWETH__factory().getDeployTransaction());
  await provider.send("anvil_setCode", [weth, code]);
  // All that an Arbitrum node shows of a precompile.
  if (chainId === 42161) await provider.send("anvil_setCode", [ARB_SYS, "0xfe"]);
  const { addresses } = await deployAtlas(anvil.wallet(9), options);
  return { ...anvil, atlas: addresses, weth, head: async () => Number(await provider.send("eth_blockNumber", [])) };
}

type Call = { id: unknown; method: string; params: unknown[] };

/** A provider's front door, with a key in its URL. It notes each method, and refuses those that `refuses` picks. */
export async function startProvider(target: string) {
  const front = { url: "", methods: new Set<string>(), refuses: (_call: Call) => false, stop: () => {} };
  const answer = async (call: Call) => {
    front.methods.add(call.method);
    const error = { code: -32000, message: `not on the plan of ${SECRET}, see ${front.url}` };
    if (front.refuses(call)) return { jsonrpc: "2.0", id: call.id, error };
    const headers = { "content-type": "application/json" };
    return (await fetch(target, { method: "POST", headers, body: JSON.stringify(call) })).json();
  };
  const server = createServer(async (request, response) => {
    try {
      const body = (await json(request)) as Call | Call[];
      response.end(JSON.stringify(await (Array.isArray(body) ? Promise.all(body.map(answer)) : answer(body))));
    } catch {
      // A test may stop either end while a request is on its way.
      response.destroy();
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  front.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/v2/${SECRET}`;
  front.stop = () => server.close().closeAllConnections();
  return front;
}
