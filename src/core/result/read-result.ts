import type { TxMined } from "../../chain/tx/types";
import { readEvents } from "../../protocol/events";
import type { CoreContext } from "../context";
import { addGasCharges, matchTurns, simulateTurns } from "./solvers";
import type { MetacallOutcome, SentMetacall } from "./types";
import { judgeReturn, judgeRevert } from "./verdict";

/** Works out what a mined metacall did, from its receipt and public calls alone. */
export async function readResult(
  context: CoreContext,
  sent: SentMetacall,
  { receipt, revertData }: TxMined,
  settles?: boolean,
): Promise<MetacallOutcome> {
  const reverted = !receipt.succeeded;
  const gasPrice = BigInt(receipt.raw.effectiveGasPrice ?? receipt.fee / receipt.gasUsed);
  const inclusion = { blockNumber: receipt.block, gasPrice };
  const events = readEvents(context.addresses.atlas, receipt);
  const verdict = reverted
    ? await judgeRevert(context, sent, { receipt: inclusion, revertData })
    : await judgeReturn(context, sent, inclusion, events, settles);

  const unfulfilled = reverted && verdict.status === "unsolved";
  const solvers = unfulfilled ? await simulateTurns(context, sent, inclusion) : matchTurns(sent.bundle, events.turns);
  if (events.turns.length > 0) await addGasCharges(context, solvers, receipt.block);

  return {
    ...verdict,
    reverted,
    winners: solvers.filter(({ status }) => status === "won"),
    solvers,
    refund: events.summary?.ethPaidToBundler ?? 0n,
    surcharge: events.summary?.netGasSurcharge ?? 0n,
    hash: receipt.hash,
    ...sent,
  };
}
