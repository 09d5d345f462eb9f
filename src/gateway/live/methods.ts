import { z } from "zod";
import { reasonOfError } from "../../auctioneer";
import { hash } from "../../protocol/gateway-wire";
import { readAppRequest } from "../atlas-auction";
import type { Caller, HttpMethods } from "../http-methods";
import { JsonRpcError, onlyParam } from "../json-rpc";
import { fieldRefusal, Refusal } from "../refusal";
import type { Accepted, Operations } from "./operations";
import type { LiveParts } from "./parts";

const lookupSchema = z.object({ userOpHash: hash });

/** The methods that a live auctioneer serves to apps. */
export function liveMethods({ books, journal, modules, users }: LiveParts, operations: Operations): HttpMethods {
  async function accept(params: unknown, caller: Caller): Promise<Accepted> {
    let address: string | undefined;
    try {
      const client = users.admit(caller);
      const request = readAppRequest(params);
      const module = modules.find((each) => each.address === request.userOp.control);
      if (!module) {
        const remedy = "Send it to that module's own auctioneer.";
        throw fieldRefusal("ModuleNotListed", "userOperation.control", "is no module that is served here.", remedy);
      }
      address = module.address;
      return await operations.accept(module, request, client);
    } catch (error) {
      const reason = error instanceof Refusal ? error.reason : reasonOfError(error);
      books.refusal(error instanceof JsonRpcError ? { ...reason, code: "InvalidParams" } : reason, address);
      throw error;
    }
  }

  function getOperation(params: unknown, caller: Caller): object {
    users.admit(caller);
    const { userOpHash } = onlyParam(params, lookupSchema);
    const entry = journal.find(userOpHash);
    if (!entry) return { userOpHash, status: "unknown" };
    const { auctionId } = entry;
    if (entry.type === "open") return { userOpHash, auctionId, status: entry.sending ? "pending" : "open" };
    return { userOpHash, auctionId, status: entry.status, reason: entry.code, transactionHash: entry.transactionHash };
  }

  return {
    atlas_auction: async (params, caller) => (await accept(params, caller)).answer,
    atlas_getOperation: getOperation,
  };
}
