import type { NetworkHooks } from "hardhat/types/hooks";
import { answerContracts, CONTRACTS_METHOD } from "../contracts-method.js";
import { answerDeployment, DEPLOYMENT_METHOD } from "../deployment-method.js";
import { IN_PROCESS_METHOD } from "../in-process-method.js";
import { createProject } from "./project.mjs";
import { toNetwork } from "./network.mjs";

/** Answers the provider methods through which `hardhat-atlas/testing` learns of the project. */
export default function networkHooks(): Promise<Partial<NetworkHooks>> {
  return Promise.resolve({
    // Not onRequest, which would turn our errors into the node's.
    async newConnection(context, next) {
      const connection = await next(context);
      const { provider } = connection;
      const request = provider.request.bind(provider);
      const host = { ...createProject(context), connect: () => toNetwork(connection) };
      provider.request = (call) => {
        if (call.method === IN_PROCESS_METHOD) return Promise.resolve(connection.networkConfig.type !== "http");
        if (call.method === CONTRACTS_METHOD) return answerContracts(host);
        return call.method === DEPLOYMENT_METHOD ? answerDeployment(host) : request(call);
      };
      return connection;
    },
  });
}
