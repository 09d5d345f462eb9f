import type { Mined } from "../chain";
import type { AtlasContext } from "../context";
import { readEvents } from "./events";
import { addGasCharges, matchTurns, simulateTurns } from "./solvers";
import type { MetacallResult, SentMetacall } from "./types";
import { judgeReturn, judgeRevert } from "./verdict";

/** Works out what a mined metacall did, from its receipt and public calls alone. */
export async function readResult(
  context: AtlasContext,
  sent: SentMetacall,
  mined: Mined,
  settles?: boolean,
): Promise<MetacallResult> {
  const { receipt } = mined;
  const reverted = receipt.status === 0;
  const events = readEvents(context.addresses.atlas, receipt);
  const verdict = reverted
    ? await judgeRevert(context, sent, mined)
    : await judgeReturn(context, sent, receipt, events, settles);

  const unfulfilled = reverted && verdict.status === "unsolved";
  const solvers = unfulfilled ? await simulateTurns(context, sent, receipt) : matchTurns(sent.bundle, events.turns);
  if (events.turns.length > 0) await addGasCharges(context, solvers, receipt.blockNumber);

  return {
    ...verdict,
    reverted,
    winners: solvers.filter(({ status }) => status === "won"),
    solvers,
    refund: events.summary?.ethPaidToBundler ?? 0n,
    surcharge: events.summary?.netGasSurcharge ?? 0n,
    hash: receipt.hash,
    receipt,
    ...sent,
  };
}
