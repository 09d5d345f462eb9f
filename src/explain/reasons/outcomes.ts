import { ZERO_ADDRESS } from "../../protocol/operations";
import { hasFlag } from "../../protocol/flags";
import { solverGas } from "../../protocol/gas";
import { sameAddress } from "../../protocol/operations";
import type { SolverOutcome } from "../../protocol/outcomes";
import type { Reason } from "../types";
import type { SolverFacts } from "./facts";
import { reasonFrom, sentence, show, type Wording, wrongSigner } from "./wording";

const DEADLINE: Wording<SolverFacts> = {
  cause: "Its deadline had passed.",
  figures: (f) => sentence`Its deadline was block ${f.solverOp.deadline}, and this is block ${f.blockNumber}.`,
  remedy: "Give it a later deadline. Deadlines are block numbers, and 0 means none.",
};

const BELOW_USERS: Wording<SolverFacts> = {
  cause: "Its fee cap is below the user's.",
  figures: ({ solverOp, userOp }) =>
    sentence`Its fee cap is ${show.price(solverOp.maxFeePerGas)}, below the user's ${show.price(userOp.maxFeePerGas)}.`,
  remedy: "Set solverOp.maxFeePerGas to at least userOp.maxFeePerGas.",
};

const OVER_CEILING: Wording<SolverFacts> = {
  cause: "Its inverted bid asks for more than the environment holds.",
  figures: (f) =>
    sentence`It asks for ${bid(f, f.solverOp.bidAmount)}, more than the environment holds before preSolver.`,
  remedy: "Ask for less, or have preOps or the user's call bring the tokens into the environment.",
};

const OUTCOMES: Record<SolverOutcome, Wording<SolverFacts>> = {
  InvalidSignature: {
    cause: "It was not signed by solverOp.from.",
    figures: (f) => wrongSigner(f.signer, "solverOp.from", f.solverOp.from),
    remedy: "Sign with that account, in this deployment's EIP-712 domain, and change no field afterwards.",
  },
  InvalidUserHash: {
    cause: "It bids on another user operation.",
    figures: (f) => sentence`It bids on user operation ${f.solverOp.userOpHash}, but this one is ${f.userOpHash}.`,
    remedy: "Take solverOp.userOpHash from getUserOperationHash, once the user operation is final.",
  },
  DeadlinePassedAlt: DEADLINE,
  GasPriceBelowUsersAlt: BELOW_USERS,
  InvalidTo: {
    cause: "solverOp.to is not Atlas.",
    figures: (f) => sentence`solverOp.to is ${f.solverOp.to}, but Atlas is ${f.atlas}.`,
    remedy: "Put Atlas in solverOp.to, and the solver's contract in solverOp.solver.",
  },
  UserOutOfGas: {
    cause: "Too little of the transaction's gas was left for its turn.",
    figures: (f) => sentence`Its turn needs ${show.count(gasForTurn(f))} gas to be left, and there was less.`,
    remedy: "Send the metacall with the gas limit from estimateGasLimit.",
  },
  AlteredControl: {
    cause: "It was made for another module.",
    figures: (f) => sentence`solverOp.control is ${f.solverOp.control}, but the module is ${f.userOp.control}.`,
    remedy: "Copy solverOp.control from the user operation.",
  },
  AltOpHashMismatch: {
    cause: "Under trustedOpHash, its module or deadline differs from the user's, or it was used before.",
    figures: ({ solverOp, userOp }) => {
      if (!sameAddress(solverOp.control, userOp.control)) {
        return `solverOp.control is ${solverOp.control}, but the module is ${userOp.control}.`;
      }
      return solverOp.deadline && userOp.deadline && solverOp.deadline !== userOp.deadline
        ? `Its deadline is block ${solverOp.deadline}, and the user's is block ${userOp.deadline}.`
        : `Its account has already bid on this trusted hash with deadline ${solverOp.deadline}.`;
    },
    remedy: "Copy the user's control and deadline. Under trustedOpHash each hash, account and deadline serves once.",
  },
  DeadlinePassed: DEADLINE,
  GasPriceOverCap: {
    cause: "The gas price is above its fee cap.",
    figures: (f) =>
      sentence`The gas price is ${show.price(f.gasPrice)}, above its cap of ${show.price(f.solverOp.maxFeePerGas)}.`,
    remedy: BELOW_USERS.remedy,
  },
  InvalidSolver: {
    cause: "solverOp.solver is Atlas, its verification contract, the module or the environment.",
    figures: (f) => sentence`solverOp.solver is ${f.solverOp.solver}, which is a part of Atlas or the module.`,
    remedy: "Name the solver's own contract.",
  },
  InvalidBidToken: {
    cause: "It bids in a token that the module does not take.",
    figures: (f) =>
      sentence`It bids in ${token(f.solverOp.bidToken)}, but the module takes ${token(f.module?.bidToken)}.`,
    remedy: "Bid in the token that the module's getBidFormat names.",
  },
  PerBlockLimit: {
    cause: "Its account was already charged, or unbonded, in this block.",
    figures: (f) => sentence`${f.solverOp.from} was already charged, or unbonded, in block ${f.blockNumber}.`,
    remedy: "Use one bonded account for each bid in a block.",
  },
  InsufficientEscrow: {
    cause: "Its bond does not cover the gas that it could be charged.",
    // A bond that looks ample was read before something else in the block drew on it.
    figures: (f) =>
      (f.bond ?? 0n) > ((f.liability ?? 0n) * 101n) / 100n
        ? undefined
        : sentence`Its bond is ${show.rounded(f.bond, f.native)}, and it needs about ${show.rounded(f.liability, f.native)}.`,
    remedy: "Bond more for solverOp.from. The need grows with the gas price and the transaction's gas limit.",
  },
  GasPriceBelowUsers: BELOW_USERS,
  CallValueTooHigh: {
    cause: "It asks to borrow more than Atlas holds.",
    figures: (f) =>
      (f.atlasBalance ?? 0n) >= f.solverOp.value
        ? undefined
        : sentence`It asks to borrow ${show.exact(f.solverOp.value, f.native)}, and Atlas holds ${show.rounded(f.atlasBalance, f.native)}.`,
    remedy: "Lower solverOp.value, which is a loan from Atlas and not the bid.",
  },
  PreSolverFailed: {
    cause: "The module's preSolver hook, or the bid token's balanceOf, reverted.",
    remedy: "Meet what the module's _preSolverCall demands of a solver, or fix that hook.",
  },
  SolverOpReverted: {
    cause: "Its contract reverted.",
    figures: (f) => sentence`Signed by ${f.solverOp.from}, but this solver's owner is ${f.owner}.`,
    remedy: "Fix the strategy or its data, and simulate before bidding.",
  },
  PostSolverFailed: {
    cause: "The module's postSolver hook, or the bid token's balanceOf, reverted.",
    remedy: "Deliver what the module's _postSolverCall demands, or fix that hook.",
  },
  BidNotPaid: {
    cause: "The environment's balance did not change as the bid promised.",
    figures: (f) => {
      const due = bid(f, f.due ?? f.solverOp.bidAmount);
      if (f.hasCode === false) return `There is no contract at ${f.solverOp.solver} to pay the bid.`;
      if (!inverted(f))
        return (
          sentence`It paid ${bid(f, f.moved)} of the ${due} that it bid.` ??
          sentence`It paid less than the ${due} that it bid.`
        );
      if (f.moved === undefined) return sentence`It took more than the ${due} that it bid, or paid in instead.`;
      return f.moved > 0n
        ? sentence`It paid in ${bid(f, f.moved)}, where an inverted bid takes tokens out.`
        : sentence`It took ${bid(f, -f.moved)}, more than the ${due} that it bid.`;
    },
    remedy: "Pay the whole bid to the execution environment during atlasSolverCall.",
  },
  InvertedBidExceedsCeiling: OVER_CEILING,
  BalanceNotReconciled: {
    cause: "It did not repay its loan, or did not approve its gas liability.",
    figures: (f) => {
      const [loan, repaid] = [f.solverOp.value, f.repaid].map((amount) => show.exact(amount, f.native));
      if (f.repaid !== undefined && f.repaid < f.solverOp.value)
        return sentence`It borrowed ${loan} and repaid ${repaid}.`;
      return sentence`It approved ${show.rounded(f.approved, f.native)} for gas, and reconcile still asked for ${show.rounded(f.owed, f.native)}.`;
    },
    remedy: "Read shortfall(), then call reconcile with the gas liability as argument and the loan as value.",
  },
  CallbackNotCalled: {
    cause: "It never called reconcile on Atlas.",
    figures: (f) => (f.hasCode === false ? `There is no contract at ${f.solverOp.solver}.` : undefined),
    remedy: "End atlasSolverCall with reconcile, as SolverBase's safetyFirst modifier does.",
  },
  EVMError: {
    cause: "Its turn ran out of gas outside its contract, or its inverted bid exceeds what the environment holds.",
    figures: (f) =>
      inverted(f) && f.overCeiling === undefined
        ? undefined
        : sentence`Its turn broke off outside its contract, as happens when its ${show.count(solverGas(f.userOp, f.solverOp))} gas runs out.`,
    remedy: "Raise solverOp.gas, which also pays for preSolver and postSolver, or lower an inverted bid.",
  },
};

/** The cause and the remedy of a solver's outcome. It needs no transaction, and gives the figures that `facts` has. */
export function explainOutcome(outcome: SolverOutcome, facts?: SolverFacts): Reason {
  // Atlas reports a bid over the ceiling as EVMError.
  const reason = reasonFrom(
    outcome,
    outcome === "EVMError" && facts?.overCeiling ? OVER_CEILING : OUTCOMES[outcome],
    facts,
  );
  if (outcome === "SolverOpReverted" && facts?.owner) {
    const orAdmit = facts.hasBiddingKeys ? ", or have the owner admit this key with setBidder" : "";
    return { ...reason, remedy: `Bid from the owner's account${orAdmit}.` };
  }
  if (facts?.hasCode === false && (outcome === "BidNotPaid" || outcome === "CallbackNotCalled")) {
    return { ...reason, remedy: "Put the solver's contract in solverOp.solver." };
  }
  if (outcome === "BidNotPaid" && facts && inverted(facts)) {
    return { ...reason, remedy: "Take no more of the bid token than the bid, and send none of it to the environment." };
  }
  return reason;
}

/** The gas that must be left for a solver to get its turn: its own, and a reserve with which the metacall can end. */
export function gasForTurn({ userOp, solverOp }: SolverFacts): bigint {
  return solverGas(userOp, solverOp) + 500_000n;
}

function inverted({ userOp }: SolverFacts): boolean {
  return hasFlag(userOp.callConfig, "invertBidValue");
}

function bid({ solverOp: { bidToken }, bidUnit, native }: SolverFacts, amount?: bigint): string | undefined {
  return show.exact(amount, bidUnit ?? (bidToken === ZERO_ADDRESS ? native : { symbol: bidToken }));
}

function token(address?: string): string | undefined {
  return address === ZERO_ADDRESS ? "the native token" : address;
}
