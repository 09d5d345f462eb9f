import { encodeSubmission, METHODS } from "../../../protocol/gateway-wire";
import type { SolverOperation } from "../../../protocol/operations";
import type { Skip } from "../../intent";
import type { Outcome, Settlement } from "../../venue";
import type { OpenBid } from "./open-bid";
import type { GatewayAnswer, GatewaySocket } from "./socket";

/** Sends a bid whose checkpoint is written. Resolves to nothing if it is, or may be, in the auction. */
export async function submitBid(
  socket: GatewaySocket,
  { auctionId, closesAt }: OpenBid,
  solverOp: SolverOperation,
  settlement: Settlement,
): Promise<Outcome | Skip | undefined> {
  const { signal } = settlement;
  const open = async (): Promise<boolean> => (await socket.ready(closesAt, signal)) && !signal.aborted;
  const send = (): Promise<GatewayAnswer> => socket.request(METHODS.submit, [encodeSubmission(auctionId, solverOp)]);

  if (!(await open())) return { skip: signal.aborted ? "stopped" : "disconnected" };
  if (socket.clock.now() >= closesAt) return { skip: "expired" };
  const answering = send();
  settlement.sent();
  let answer = await answering;
  if (answer?.accepted === false) {
    return answer.late
      ? { status: "lost", cause: "late", realized: [] }
      : { status: "failed", cause: "refused", detail: answer.message, realized: [], costless: true };
  }
  // The same signed operation can run only once. A refused copy says nothing of the first, so the refusal is ignored.
  while (!answer && (await open()) && socket.clock.now() < closesAt) answer = await send();
  return undefined;
}
