import { HARDHAT_NETWORK_NAME } from "hardhat/plugins";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import { answerContracts, CONTRACTS_METHOD } from "../contracts-method";
import { answerDeployment, DEPLOYMENT_METHOD } from "../deployment-method";
import { IN_PROCESS_METHOD } from "../in-process-method";
import { createHost } from "./host";
import { addCallTracer } from "./tracing";

const extended = new WeakSet<object>();

/**
 * Adds the methods that `hardhat-atlas/testing` asks of the network's provider, once for each provider.
 * Not extendProvider: with any extender, Hardhat prices every transaction on its own network differently.
 */
export function addProviderMethods(hre: HardhatRuntimeEnvironment): void {
  const { name, provider } = hre.network;
  if (extended.has(provider)) return;
  extended.add(provider);
  if (name === HARDHAT_NETWORK_NAME) addCallTracer(provider);
  const answers: Record<string, (() => Promise<unknown>) | undefined> = {
    [CONTRACTS_METHOD]: () => answerContracts(createHost(hre)),
    [DEPLOYMENT_METHOD]: () => answerDeployment(createHost(hre)),
    [IN_PROCESS_METHOD]: () => Promise.resolve(name === HARDHAT_NETWORK_NAME),
  };
  // ethers asks through `send`, and viem through `request`.
  const [request, send] = [provider.request.bind(provider), provider.send.bind(provider)];
  provider.request = (call) => answers[call.method]?.() ?? request(call);
  provider.send = (method, params) => answers[method]?.() ?? send(method, params);
}
