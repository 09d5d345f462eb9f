import type { JsonRpcProvider, Provider } from "ethers";
import { classify } from "../../chain/classify";
import { httpTransport, type Post } from "../../chain/http";
import type { Transport } from "../../chain/transport";
import { sendAbortable } from "./close-on-abort";
import { sendThroughMethods } from "./provider-methods";

/** A transport over any ethers provider. */
export function ethersTransport(provider: Provider): Transport {
  const { url, send } = baseTransport(provider);
  // A wrapper that has replaced `call`, as to cache or to bundle calls, still sees each one that it can make.
  const isWrapped = (method: string, params: readonly unknown[]): boolean =>
    method === "eth_call" && params.length <= 2 && Object.hasOwn(provider, "call");
  return {
    url,
    send: (method, params, options) =>
      isWrapped(method, params) ? sendThroughMethods(provider, method, params) : send(method, params, options),
  };
}

function baseTransport(provider: Provider): Transport {
  const rpc = provider as JsonRpcProvider;
  if (typeof rpc.send !== "function") return { send: (method, params) => sendThroughMethods(provider, method, params) };
  if (typeof rpc._getConnection !== "function") return { send: (method, params) => rpc.send(method, [...params]) };

  const { url } = rpc._getConnection();
  const direct = httpTransport(url, postThrough(rpc), rpc._getOption("batchMaxCount"));
  let refusesBatches = false;
  return {
    url,
    async send(method, params, options) {
      if (refusesBatches || isUnmodified(rpc)) return direct.send(method, params, options);
      try {
        return (await rpc.send(method, [...params])) as unknown;
      } catch (error) {
        refusesBatches ||= classify(error, method).kind === "batch";
        throw error;
      }
    },
  };
}

/** The object in a prototype chain that defines a member. */
export function definerOf(object: object, member: string): object | null {
  let definer: object | null = object;
  while (definer && !Object.hasOwn(definer, member)) definer = Object.getPrototypeOf(definer) as object | null;
  return definer;
}

// ethers' own `send` cannot shrink a batch, reads Retry-After as milliseconds, and logs for ever while a node is down.
// So its connection is used directly, unless the user has changed the way that the provider sends.
function isUnmodified(provider: JsonRpcProvider): boolean {
  const definer = definerOf(provider, "_getConnection");
  return !provider.destroyed && ["send", "_send"].every((member) => definerOf(provider, member) === definer);
}

// The connection carries the user's headers, credentials and proxy.
function postThrough(provider: JsonRpcProvider): Post {
  return async (body, signal) => {
    const request = provider._getConnection();
    request.body = body;
    request.setHeader("content-type", "application/json");
    request.retryFunc = () => Promise.resolve(false);
    const response = await sendAbortable(request, signal);
    const text = new TextDecoder().decode(response.body ?? undefined);
    return { status: response.statusCode, body: text, retryAfter: response.headers["retry-after"] };
  };
}
