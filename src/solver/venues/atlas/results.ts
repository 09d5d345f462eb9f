import type { WaitOptions } from "../../../base/clock";
import { abortOnTimeout } from "../../../base/timeout";
import { classify } from "../../../chain/classify";
import { httpTransport } from "../../../chain/http";
import { METHODS, resultQueryMessage, resultSchema, RESULTS } from "../../../protocol/gateway-wire";
import { SOLVER_OUTCOMES } from "../../../protocol/outcomes";
import type { Outcome } from "../../venue";
import { redactGatewayText } from "./gateway-text";
import type { OpenBid } from "./open-bid";
import type { Bidder } from "./types";

const ANSWER_TIMEOUT_MS = 5_000;

export const RESULTS_REMEDY =
  "Until it answers, a dropped bid holds its signer. If another host serves results, as on SVR, set RESULTS_URL or resultsUrl.";

/** What the gateway says of a bid, or undefined if it does not answer. The chain can decide without it. */
export async function askResult(
  url: string,
  signer: Bidder["signer"],
  bid: Pick<OpenBid, "auctionId" | "userOpHash" | "from">,
  { onError, ...options }: WaitOptions & { onError?: (reason: string) => void },
): Promise<string | undefined> {
  try {
    const query = { auctionId: bid.auctionId, userOperationHash: bid.userOpHash, solverOperationFrom: bid.from };
    const params = [{ ...query, signature: await signer.signMessage(resultQueryMessage(query)) }];
    const send = (signal: AbortSignal): Promise<unknown> =>
      httpTransport(url).send(METHODS.result, params, { signal, alone: true });
    return resultSchema.parse(await abortOnTimeout(send, { ...options, ms: ANSWER_TIMEOUT_MS })).result;
  } catch (error) {
    const { reason } = classify(error, METHODS.result, [url]);
    if (reason.includes(RESULTS.notFound)) return RESULTS.notFound;
    if (!options.signal?.aborted) onError?.(redactGatewayText(reason, url));
    return undefined;
  }
}

/** The outcome of a bid that the gateway kept out of the metacall, which costs nothing. */
export function outcomeOfResult(result: string, url: string): Outcome {
  if (result === RESULTS.notFound) return { status: "lost", cause: "not-found", realized: [] };
  const cause = SOLVER_OUTCOMES.find((name) => result.includes(name));
  const dropped = { detail: redactGatewayText(result, url), realized: [] };
  // A bid fails the gateway's simulation whenever a rival has taken the opportunity first.
  return cause
    ? { status: "failed", cause, costless: true, ...dropped }
    : { status: "lost", cause: "dropped", ...dropped };
}
