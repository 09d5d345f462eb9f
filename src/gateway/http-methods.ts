import type { z } from "zod";
import { type Auctioneer, resultFor } from "../auctioneer";
import * as wire from "../protocol/gateway-wire";
import { recoverMessageSigner } from "../protocol/signatures";
import { CODES, JsonRpcError, onlyParam } from "./json-rpc";

/** Who made an HTTP request, as far as it shows. */
export interface Caller {
  ip: string;
  apiKey?: string;
}

/** Methods by their names. To serve another, add it to the table that `serveAuctions` is given. */
export type HttpMethods = Record<string, (params: unknown, caller: Caller) => unknown>;

/** Carries out one call that came over HTTP. */
export type HttpDispatch = (method: string, params: unknown, caller: Caller) => unknown;

/** Serves a gateway's own methods, and the solvers' result query. */
export function httpDispatch(auctioneer: Auctioneer, own: HttpMethods): HttpDispatch {
  function getResult(params: unknown): z.input<typeof wire.resultSchema> {
    const query = onlyParam(params, wire.resultQuerySchema);
    const { auctionId, userOperationHash, solverOperationFrom } = query;
    if (recoverMessageSigner(wire.resultQueryMessage(query), query.signature) !== solverOperationFrom) {
      const remedy = "sign auctionId:userOperationHash:solverOperationFrom with EIP-191, the address checksummed";
      throw new JsonRpcError(CODES.refused, `Invalid signature: as solverOperationFrom, ${remedy}.`);
    }
    const result = resultFor(auctioneer.outcome(auctionId), userOperationHash, solverOperationFrom);
    return { auctionId, solverOperationFrom, result };
  }

  const methods = new Map(Object.entries<HttpMethods[string]>({ [wire.METHODS.result]: getResult, ...own }));
  const served = `HTTP serves ${[...methods.keys()].join(", ")}. Subscribe and bid on the WebSocket.`;
  return (method, params, caller) => {
    const serve = methods.get(method);
    if (!serve) throw new JsonRpcError(CODES.method, `Method not found. ${served}`);
    return serve(params, caller);
  };
}
