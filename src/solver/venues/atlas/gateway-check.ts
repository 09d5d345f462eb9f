import { ZERO_HASH } from "../../../protocol/operations";
import { settingsOf } from "./options";
import { askResult } from "./results";
import { GatewaySocket } from "./socket";
import type { AtlasVenueOptions } from "./types";

/** Subscribes once, and asks for the result of a bid that was never made. A problem is a sentence with no URL. */
export async function gatewayProblems(options: AtlasVenueOptions): Promise<{ feed?: string; results?: string }> {
  const { url, resultsUrl, pingMs, bidders, client } = settingsOf(options);
  const { clock } = client.rpc;
  let feed: string | undefined;
  const ignore = (): void => undefined;
  const down = (reason: string): void => void (feed ??= `There is no connection: ${reason}.`);
  const socket = new GatewaySocket(url, pingMs, { notification: ignore, garbage: ignore, up: ignore, down }, clock);
  await socket.open();
  const problem = feed;
  socket.close();

  const [{ signer }] = bidders;
  const bid = {
    auctionId: "00000000-0000-4000-8000-000000000000",
    userOpHash: ZERO_HASH,
    from: await signer.getAddress(),
  };
  const answer = await askResult(resultsUrl, signer, bid, { clock });
  return { feed: problem, results: answer === undefined ? "The result query gets no answer." : undefined };
}
