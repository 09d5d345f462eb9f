// `MetacallResult` names no module, and only calldata has the bids that had no turn. So each transaction is read too.
import { poll } from "../../base/retry";
import { RpcError } from "../../chain/errors";
import { getTransaction, waitForBlock } from "../../chain/reads";
import { getReceipt, type RawLog } from "../../chain/receipts";
import { MAX_LAG_MS } from "../../chain/request";
import type { CoreContext } from "../../core/context";
import { reachesSettlement } from "../../core/result/replay";
import { matchTurns } from "../../core/result/solvers";
import { locate, type LocatedMetacall, optional, toTransaction } from "../../explain";
import { type MetacallEvents, readEvents, type TurnEvent } from "../../protocol/events";
import { hasFlag } from "../../protocol/flags";
import { type Bundle, sameAddress, ZERO_ADDRESS } from "../../protocol/operations";
import { decodeSolverOutcome } from "../../protocol/outcomes";
import type { AuctionStatus, IndexedBid, IndexedMetacall } from "./types";

/** The metacalls of the transaction that has this log, or undefined if a reorg has moved it since. */
export async function readMetacalls(context: CoreContext, log: RawLog): Promise<IndexedMetacall[] | undefined> {
  const { rpc, addresses } = context;
  const { transactionHash: hash, blockNumber, blockHash } = log;
  const header = await waitForBlock(rpc, Number(blockNumber));
  if (header.hash !== blockHash) return undefined;
  const patience = { timeoutMs: rpc.inProcess ? 0 : MAX_LAG_MS, clock: rpc.clock };
  const [sent, receipt] = await Promise.all([
    poll(() => getTransaction(rpc, hash), patience),
    poll(() => getReceipt(rpc, hash), patience),
  ]);
  if (!sent || !receipt) {
    if ((await waitForBlock(rpc, header.number)).hash !== blockHash) return undefined;
    const reason = `it has the logs of block ${header.number}, but not its transactions. Old ones need an archive node`;
    throw new RpcError("eth_getTransactionReceipt", { kind: "refused", reason });
  }
  if (receipt.blockHash !== blockHash) return undefined;

  const transaction = toTransaction(sent, receipt);
  const atlasAt = (address: string): Promise<CoreContext | undefined> =>
    Promise.resolve(sameAddress(address, addresses.atlas) ? context : undefined);
  const located = (await locate(transaction, atlasAt)).filter(({ logs }) => logs.length > 0);
  const { gasUsed, gasPrice } = transaction.receipt;
  const fee = gasUsed * gasPrice + (transaction.l1Fee ?? 0n);
  const count = BigInt(located.length);

  return Promise.all(
    located.map(async (metacall, index): Promise<IndexedMetacall> => {
      const share = (whole: bigint): bigint => whole / count + (index === 0 ? whole % count : 0n);
      const events = readEvents(addresses.atlas, metacall);
      const { bundler, user, ethPaidToBundler, netGasSurcharge } = events.summary!;
      const bundle = trustedBundle(metacall, events);
      const status = await statusOf(metacall, events, { bundle, block: header.number, gasPrice });
      const { value, gasRefundBeneficiary } = metacall.sent;
      const paysOther = bundle && ![ZERO_ADDRESS, bundler].includes(gasRefundBeneficiary);
      return {
        block: header.number,
        time: header.timestamp,
        hash,
        module: bundle?.userOp.control ?? events.turns[0]?.dAppControl,
        callConfig: bundle && Number(bundle.userOp.callConfig),
        userOpHash: bundle?.dAppOp.userOpHash,
        user,
        auctioneer: bundle?.dAppOp.from,
        bundler,
        beneficiary: paysOther ? gasRefundBeneficiary : undefined,
        indirect: metacall.direct ? undefined : true,
        status,
        bids: [...events.turns.map(bidOfTurn), ...(bundle ? unreachedBids(bundle, events) : [])],
        gasUsed: Number(share(gasUsed)),
        fee: String(share(fee)),
        refund: String(ethPaidToBundler),
        surcharge: String(netGasSurcharge),
        value: metacall.direct && value > 0n && status !== "failed" ? String(value) : undefined,
      };
    }),
  );
}

// A contract may be given one bundle and send another, so its calldata counts only if the events agree with it.
function trustedBundle({ sent, blank, direct }: LocatedMetacall, events: MetacallEvents): Bundle | undefined {
  const { userOp, solverOps } = sent.bundle;
  const isListed = ({ dAppControl, solverTo }: TurnEvent): boolean =>
    dAppControl === userOp.control && solverOps.some(({ solver }) => solver === solverTo);
  return direct || (!blank && userOp.from === events.summary!.user && events.turns.every(isListed))
    ? sent.bundle
    : undefined;
}

// A failed execution logs just what a quiet call with no bids does.
async function statusOf(
  { context, sent, direct }: LocatedMetacall,
  { turns, summary, executed }: MetacallEvents,
  { bundle, block, gasPrice }: { bundle?: Bundle; block: number; gasPrice: bigint },
): Promise<AuctionStatus> {
  if (turns.some(({ success }) => success)) return "won";
  // The logs of a contract that sent the metacall are no sign that it ran.
  if (turns.length > 0 || (direct && executed) || summary!.ethPaidToBundler > 0n) return "unsolved";
  if (!bundle) return "unclear";
  const { callConfig } = bundle.userOp;
  if (hasFlag(callConfig, "reuseUserOp")) return "unsolved";
  const turnsWereDue = bundle.solverOps.length > 0 && !hasFlag(callConfig, "exPostBids");
  if (turnsWereDue || hasFlag(callConfig, "requireFulfillment")) return "failed";
  const settles = await optional(reachesSettlement(context, sent, { max: gasPrice }, block - 1));
  if (settles === undefined) return "unclear";
  return settles ? "unsolved" : "failed";
}

function bidOfTurn({ solverTo, solverFrom, bidToken, bidAmount, success, result }: TurnEvent): IndexedBid {
  const bid = { solver: solverTo, from: solverFrom, token: bidToken, amount: String(bidAmount) };
  return success
    ? { ...bid, status: "won" }
    : { ...bid, status: "failed", cause: decodeSolverOutcome(result).join("+") };
}

function unreachedBids(bundle: Bundle, { turns }: MetacallEvents): IndexedBid[] {
  return matchTurns(bundle, turns)
    .filter(({ status }) => status === "skipped")
    .map(({ solver, from, bidToken, bid }) => ({
      solver,
      from,
      token: bidToken,
      amount: String(bid),
      status: "unreached",
    }));
}
