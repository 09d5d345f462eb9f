import { FetchRequest } from "ethers";
import { METHODS, resultQueryMessage, resultSchema, RESULTS } from "../../../protocol/gateway-wire";
import type { OpenBid } from "./open-bid";
import type { Bidder } from "./types";

const ANSWER_LIMIT_MS = 5_000;

/** The gateway's answer on a bid, or nothing if it gives none. It is only a help, so no trouble with it is an error. */
export async function askResult(url: string, signer: Bidder["signer"], bid: OpenBid): Promise<string | undefined> {
  try {
    const query = { auctionId: bid.auctionId, userOperationHash: bid.userOpHash, solverOperationFrom: bid.from };
    const params = [{ ...query, signature: await signer.signMessage(resultQueryMessage(query)) }];
    const request = new FetchRequest(url);
    request.body = { jsonrpc: "2.0", id: 1, method: METHODS.result, params };
    request.timeout = ANSWER_LIMIT_MS;
    request.setThrottleParams({ maxAttempts: 1 });
    const { result, error } = (await request.send()).bodyJson as { result?: unknown; error?: { message?: string } };
    if (error?.message?.includes(RESULTS.notFound)) return RESULTS.notFound;
    return resultSchema.parse(result).result;
  } catch {
    return undefined;
  }
}
