import { JsonRpcApiProvider, type JsonRpcResult, JsonRpcSigner, resolveAddress, type TransactionRequest } from "ethers";
import type { Network } from "./network";
import { request } from "./request";

/** A network as an ethers provider. It caches nothing, since a local chain mines between two reads. */
export class NetworkProvider extends JsonRpcApiProvider {
  readonly #network: Network;

  constructor(network: Network, chainId: number) {
    super(chainId, { staticNetwork: true, cacheTimeout: -1, pollingInterval: 500 });
    this.#network = network;
  }

  override send(method: string, params: unknown[]): Promise<unknown> {
    return request(this.#network, method, params);
  }

  override _send(): Promise<JsonRpcResult[]> {
    return Promise.reject(new Error("Every request goes through send."));
  }
}

/** An account of the network. ethers' own signer fills in the gas limit, which would override the network's settings. */
export class NetworkSigner extends JsonRpcSigner {
  override async sendUncheckedTransaction(transaction: TransactionRequest): Promise<string> {
    const to = transaction.to ? await resolveAddress(transaction.to) : undefined;
    const filled = this.provider.getRpcTransaction({ ...transaction, to, from: this.address });
    return (await this.provider.send("eth_sendTransaction", [filled])) as string;
  }
}
