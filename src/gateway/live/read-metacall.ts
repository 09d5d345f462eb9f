import type { MinedMetacall } from "../../auctioneer";
import { poll } from "../../base/retry";
import { RpcError } from "../../chain/errors";
import { getTransaction } from "../../chain/reads";
import { MAX_RECEIPT_LAG_MS } from "../../chain/receipts";
import type { TxMined } from "../../chain/tx/types";
import type { CoreContext } from "../../core/context";
import { matchTurns, simulateTurns } from "../../core/result/solvers";
import type { SentMetacall, Verdict } from "../../core/result/types";
import { judgeReturn, judgeRevert } from "../../core/result/verdict";
import { decodeMetacall } from "../../explain";
import { type MetacallEvents, readEvents } from "../../protocol/events";

/**
 * What a mined metacall did. Unlike `readResult` it reads no bonds, and settles for what the receipt shows if the node
 * cannot replay a failure, as a pruned one cannot after a long stop.
 */
export async function readMetacall(context: CoreContext, sent: SentMetacall, mined: TxMined): Promise<MinedMetacall> {
  const { receipt, revertData } = mined;
  const reverted = !receipt.succeeded;
  const events = readEvents(context.addresses.atlas, receipt);
  const gasPrice = BigInt(receipt.raw.effectiveGasPrice ?? receipt.fee / receipt.gasUsed);
  const inclusion = { blockNumber: receipt.block, gasPrice };
  const judged = reverted
    ? judgeRevert(context, sent, { receipt: inclusion, revertData })
    : judgeReturn(context, sent, inclusion, events);
  const verdict = await judged.catch((): Verdict => ({ status: reverted ? "failed" : statusOf(events) }));

  const logged = matchTurns(sent.bundle, events.turns);
  const isErased = reverted && verdict.status === "unsolved";
  const solvers = isErased ? await simulateTurns(context, sent, inclusion).catch(() => logged) : logged;
  const winners = solvers.filter(({ status }) => status === "won");
  const [refund, surcharge] = [events.summary?.ethPaidToBundler ?? 0n, events.summary?.netGasSurcharge ?? 0n];
  return { ...sent, ...verdict, reverted, winners, solvers, refund, surcharge, hash: receipt.hash, receipt };
}

/** A metacall of ours as it was sent, from its transaction. The journal keeps none of it. */
export async function readSent(
  { rpc }: CoreContext,
  hash: string,
  bundler: string,
  signal: AbortSignal,
): Promise<SentMetacall> {
  const transaction = await poll(() => getTransaction(rpc, hash), {
    timeoutMs: MAX_RECEIPT_LAG_MS,
    signal,
    clock: rpc.clock,
  });
  const decoded = transaction && decodeMetacall(transaction.input);
  if (!decoded) throw new RpcError("eth_getTransactionByHash", { kind: "unknown-block", reason: `${hash} was mined` });
  return { ...decoded, bundler, value: BigInt(transaction.value), gasLimit: BigInt(transaction.gas) };
}

function statusOf({ summary }: MetacallEvents): Verdict["status"] {
  return summary ? "failed" : "rejected";
}
