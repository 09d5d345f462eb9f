import { orderBids } from "../../protocol/bids";
import { hasFlag } from "../../protocol/flags";
import { ZERO_ADDRESS } from "../../protocol/operations";
import { type Bid, CONTRACT_FAULTS, type Fault, OPERATION_FAULTS } from "../bid";
import type { MetacallRequest } from "../metacall";
import type { Run, DrillContext } from "./context";

/** A variation on the request. */
export interface Scenario {
  name: string;
  request: MetacallRequest;
  /** Whether it only adds a losing solver, so that the user should fare as without it. */
  addsLoser?: boolean;
}

/** The metacall that the variations start from: one that is won, if there is any. */
export interface Baseline {
  request: MetacallRequest;
  run: Run;
}

const FAULTS: Fault[] = [...CONTRACT_FAULTS, ...OPERATION_FAULTS];
// Large enough that a share of it does not round to nothing.
const STAND_IN_BID = 10n ** 16n;

/** The request with a solver that pays, for one that has no solver and so shows nothing of what becomes of a bid. */
export function withHonestSolver(context: DrillContext): Scenario | undefined {
  const solvers = context.honest && [context.honest.bid(standInBid(context))];
  return solvers && { name: "an honest solver", request: withSolvers(context.request, solvers) };
}

/** Every variation but the replay, which takes two metacalls. */
export function variations(context: DrillContext, { request, run }: Baseline): Scenario[] {
  const { userOp } = run.result.bundle;
  const bids = bidsInOrder({ request, run });
  const place = run.result.solvers.findIndex(({ status }) => status === "won");
  const winner = place < 0 ? undefined : bids[place];
  const paid = run.result.solvers[place]?.bid ?? standInBid(context);
  // A solver can only underpay a bid above zero.
  const amount = (hasFlag(userOp.callConfig, "invertBidValue") && winner ? winner.bidAmount : paid) || 1n;

  // It does the winner's work, so that it gets as far as its fault.
  const { deliver, calls } = winner?.options ?? {};
  const newcomer = (fault: Fault): Bid => context.faulty.bid(amount, { deliver, calls, fault });
  // The winner itself fails where it can, since a module may know it by name.
  const loser = (fault: Fault): Bid => {
    if (winner?.mock) return { ...winner, bidAmount: amount, options: newcomer(fault).options };
    const anySolverCan = OPERATION_FAULTS.some((name) => name === fault);
    return winner && anySolverCan ? { ...winner, options: { data: winner.options.data, fault } } : newcomer(fault);
  };

  return [
    ...FAULTS.map((fault) => ({ name: `${fault}, alone`, request: withSolvers(request, [loser(fault)]) })),
    ...(winner ? FAULTS : []).map((fault) => ({
      name: `${fault}, ahead of the winner`,
      request: withSolvers(request, [newcomer(fault), ...bids]),
      addsLoser: true,
    })),
    { name: "no solver", request: withSolvers(request, []) },
    { name: "a stranger as bundler", request: withStrangerAsBundler(context, request, userOp.sessionKey) },
  ];
}

/** A metacall's bids, in the order of its result's solvers. */
export function bidsInOrder({ request, run }: Baseline): readonly Bid[] {
  const { keepOrder, solvers = [] } = request;
  return keepOrder ? solvers : orderBids(solvers, run.result.bundle.userOp.callConfig);
}

function withStrangerAsBundler(context: DrillContext, request: MetacallRequest, sessionKey: string): MetacallRequest {
  const bundled = { ...request, bundler: context.stranger, gasRefundBeneficiary: undefined };
  // In every release, anyone may bundle what a signatory signed for no bundler in particular.
  if (context.runtime.context.release === "1.6.4") return { ...bundled, dAppOp: { bundler: ZERO_ADDRESS } };
  // Earlier releases also let anyone who holds the user's signature name themselves auctioneer.
  return { ...bundled, auctioneer: context.stranger, userOp: { ...request.userOp, sessionKey }, dAppOp: undefined };
}

/** The request with its bids scaled. A mock can pay more than it did, and another solver may only manage less. */
export function withOtherBids(request: MetacallRequest): MetacallRequest[] {
  return [(amount: bigint) => amount * 2n, (amount: bigint) => amount / 2n].map((scale) => ({
    ...request,
    solvers: request.solvers?.map((bid) => {
      const { pay, fault } = bid.options;
      if (fault) return bid;
      const options = pay === undefined ? bid.options : { ...bid.options, pay: scale(BigInt(pay)) };
      return { ...bid, bidAmount: scale(bid.bidAmount), options };
    }),
  }));
}

/** The request with these bids, in this order. */
export function withSolvers(request: MetacallRequest, solvers: Bid[]): MetacallRequest {
  return { ...request, solvers, keepOrder: true };
}

function standInBid({ given }: DrillContext): bigint {
  return hasFlag(given.result.bundle.userOp.callConfig, "invertBidValue") ? 1n : STAND_IN_BID;
}
