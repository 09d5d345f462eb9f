import { HARDHAT_NETWORK_NAME } from "hardhat/plugins";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import { answerContracts, CONTRACTS_METHOD } from "../contracts-method";
import { answerDeployment, DEPLOYMENT_METHOD } from "../deployment-method";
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
  const send = provider.send.bind(provider);
  provider.send = (method, params) => {
    if (method === CONTRACTS_METHOD) return answerContracts(createHost(hre));
    return method === DEPLOYMENT_METHOD ? answerDeployment(createHost(hre)) : send(method, params);
  };
}
