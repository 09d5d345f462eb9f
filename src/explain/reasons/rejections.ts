import type { ValidCallsResult } from "../../protocol/enums";
import { FLAGS, hasFlag } from "../../protocol/flags";
import { gasWindow } from "../../protocol/gas";
import { callChainHash } from "../../protocol/hashes";
import { ILLEGAL_PAIRS } from "../../protocol/illegal-pairs";
import { sameAddress } from "../../protocol/operations";
import type { Reason } from "../types";
import type { BundleFacts } from "./facts";
import { reasonFrom, sentence, show, type Wording, wrongSigner } from "./wording";

type RejectionWording = Wording<BundleFacts>;

const SIGN = "Sign with that account, in this deployment's EIP-712 domain, and change no field afterwards.";
const REBUILD = "Build the user operation again from the module's present settings, and have it signed again.";
const NEVER_GIVEN: RejectionWording = {
  cause: "Atlas 1.6 declares this result, but has no check that gives it.",
  remedy: "Check that the contract is an Atlas of release 1.6.2 to 1.6.4.",
};

const notAtlas = (op: "userOp" | "dAppOp"): RejectionWording => ({
  cause: `${op}.to is not Atlas.`,
  figures: (f) => sentence`${op}.to is ${f.bundle[op].to}, but Atlas is ${f.atlas}.`,
  remedy: `Put Atlas in ${op}.to${op === "userOp" ? ", and the call's target in userOp.dapp" : ""}.`,
});

const expired = (op: "userOp" | "dAppOp"): RejectionWording => ({
  cause: `${op}.deadline had passed.`,
  figures: (f) => sentence`${op}.deadline was block ${f.bundle[op].deadline}, and this is block ${f.blockNumber}.`,
  remedy: "Sign it again with a later deadline. Deadlines are block numbers, and 0 means none.",
});

const stale = (field: "dappGasLimit" | "solverGasLimit" | "bundlerSurchargeRate"): RejectionWording => ({
  cause: `userOp.${field} differs from the module's.`,
  figures: (f) =>
    sentence`userOp.${field} is ${show.count(f.bundle.userOp[field])}, but the module's is ${show.count(f.module?.[field])}.`,
  remedy: REBUILD,
});

const outsideWindow = (side: string): RejectionWording => ({
  cause: `The gas limit is too ${side} for checkMetacallGasLimit.`,
  figures: ({ bundle, gasAtEntry }) => {
    const { min, max } = gasWindow(bundle.userOp, bundle.solverOps);
    return sentence`Atlas was entered with about ${show.count(gasAtEntry)} gas, and takes ${show.count(min)} to ${show.count(max)}.`;
  },
  remedy: "Send the metacall with the gas limit from estimateGasLimit.",
});

const illegal = (result: ValidCallsResult): RejectionWording => {
  const { flags, reason } = ILLEGAL_PAIRS.find((pair) => pair.result === result)!;
  return {
    cause: `The module has both ${flags[0]} and ${flags[1]}: ${reason}.`,
    remedy: "Drop one of them, and deploy the module again.",
  };
};

function notASignatory({ bundle: { dAppOp }, bundler, release, signatories }: BundleFacts): string {
  const sentences = [`The auctioneer ${dAppOp.from} is not a signatory of the module.`];
  if (signatories?.length === 0) sentences.push("The module has none, so it is not enabled.");
  if (release === "1.6.4" && sameAddress(dAppOp.from, bundler ?? dAppOp.bundler)) {
    sentences.push(
      "Atlas 1.6.4 demands that even of an auctioneer that is the bundler, which earlier releases did not.",
    );
  }
  return sentences.join(" ");
}

const REJECTIONS: Record<ValidCallsResult, RejectionWording | typeof illegal> = {
  Valid: { cause: "Validation passed.", remedy: "Look at the later steps." },
  UserFromInvalid: {
    cause: "userOp.from is Atlas or its verification contract.",
    remedy: "Put the user's account in userOp.from.",
  },
  UserSignatureInvalid: {
    cause: "The user operation was not signed by userOp.from.",
    figures: (f) => wrongSigner(f.userSigner, "userOp.from", f.bundle.userOp.from),
    remedy: `${SIGN} A contract account must accept it under ERC-1271.`,
  },
  DAppSignatureInvalid: {
    cause: "The dApp operation was not signed by dAppOp.from.",
    figures: (f) => wrongSigner(f.dAppSigner, "dAppOp.from", f.bundle.dAppOp.from),
    remedy: SIGN,
  },
  UserNonceInvalid: {
    cause: "The user's nonce is 0, spent or out of turn.",
    figures: ({ bundle: { userOp }, nextUserNonce }) => {
      if (hasFlag(userOp.callConfig, "userNoncesSequential") && nextUserNonce !== userOp.nonce) {
        return sentence`The user's nonce is ${userOp.nonce}, and the next in sequence is ${nextUserNonce}.`;
      }
      return `The user's nonce ${userOp.nonce} is ${userOp.nonce === 0n ? "never valid" : "already spent"}.`;
    },
    remedy: "Sign again with the nonce from getUserNextNonce. A metacall that returns false spends its nonce too.",
  },
  InvalidDAppNonce: {
    cause: "The auctioneer's nonce is out of turn.",
    figures: ({ bundle: { dAppOp }, nextDAppNonce }) =>
      nextDAppNonce === dAppOp.nonce
        ? `dAppOp.nonce ${dAppOp.nonce} was spent earlier in this block.`
        : sentence`dAppOp.nonce is ${dAppOp.nonce}, and the next in sequence is ${nextDAppNonce}.`,
    remedy: "Sign again with the nonce from getDAppNextNonce.",
  },
  UnknownAuctioneerNotAllowed: NEVER_GIVEN,
  InvalidAuctioneer: {
    cause: "Under trustedOpHash, the auctioneer is not the user's session key.",
    figures: ({ bundle: { dAppOp, userOp } }) =>
      `The auctioneer is ${dAppOp.from}, but the user's session key is ${userOp.sessionKey}.`,
    remedy: "Under trustedOpHash, name the auctioneer in userOp.sessionKey.",
  },
  InvalidBundler: {
    cause: "The bundler is not the one that the dApp operation names.",
    figures: (f) => sentence`Sent by ${f.bundler}, but dAppOp.bundler is ${f.bundle.dAppOp.bundler}.`,
    remedy: "Name the sender in dAppOp.bundler. If a contract calls Atlas, that contract is the bundler.",
  },
  InvertBidValueCannotBeExPostBids: illegal,
  GasPriceHigherThanMax: {
    cause: "The gas price is above the user's fee cap.",
    figures: (f) =>
      sentence`The gas price is ${show.price(f.gasPrice)}, above the user's cap of ${show.price(f.bundle.userOp.maxFeePerGas)}.`,
    remedy: "Send it at no more than userOp.maxFeePerGas, or have the user sign a higher cap.",
  },
  TxValueLowerThanCallValue: {
    cause: "The bundler sent less than userOp.value.",
    figures: (f) =>
      sentence`The bundler sent ${show.exact(f.value, f.native)}, and userOp.value is ${show.exact(f.bundle.userOp.value, f.native)}.`,
    remedy: "Send userOp.value with the metacall.",
  },
  TooManySolverOps: {
    cause: "There are over 254 solvers, or a solver that is the auctioneer is not alone.",
    figures: ({ bundle: { solverOps, dAppOp } }) =>
      solverOps.length <= 254 && sameAddress(solverOps[0]?.from ?? "", dAppOp.from)
        ? `The first solver is the auctioneer, so it must be alone, but there are ${solverOps.length}.`
        : `There are ${solverOps.length} solvers, and Atlas takes 254.`,
    remedy: "Send fewer solver operations.",
  },
  UserDeadlineReached: expired("userOp"),
  DAppDeadlineReached: expired("dAppOp"),
  ExecutionEnvEmpty: NEVER_GIVEN,
  NoSolverOp: {
    cause: "There are no solvers, and the module needs one.",
    figures: ({ bundle: { userOp } }) =>
      `There are no solvers, and ${hasFlag(userOp.callConfig, "requireFulfillment") ? "requireFulfillment is on" : "zeroSolvers is off"}.`,
    remedy: "Add a bid, or give the module zeroSolvers without requireFulfillment.",
  },
  InvalidSequence: NEVER_GIVEN,
  OpHashMismatch: {
    cause: "The dApp operation is for another user operation.",
    figures: (f) =>
      sentence`dAppOp.userOpHash is ${f.bundle.dAppOp.userOpHash}, but the user operation's hash is ${f.userOpHash}.`,
    remedy: "Build the dApp operation once the user operation is final.",
  },
  DeadlineMismatch: NEVER_GIVEN,
  InvalidControl: {
    cause: "The dApp operation is for another module.",
    figures: ({ bundle: { dAppOp, userOp } }) =>
      `dAppOp.control is ${dAppOp.control}, but the module is ${userOp.control}.`,
    remedy: "Copy dAppOp.control from the user operation.",
  },
  InvalidSolverGasLimit: NEVER_GIVEN,
  InvalidCallConfig: illegal,
  CallConfigMismatch: {
    cause: "userOp.callConfig differs from the module's flags.",
    figures: ({ bundle: { userOp }, module }) => {
      const differing = FLAGS.filter(
        (flag) => module && hasFlag(module.callConfig, flag) !== hasFlag(userOp.callConfig, flag),
      );
      const flags = differing.length > 0 ? `: they differ in ${differing.join(", ")}` : "";
      return sentence`userOp.callConfig is ${userOp.callConfig}, but the module's is ${module?.callConfig}${flags}.`;
    },
    remedy: REBUILD,
  },
  DAppToInvalid: notAtlas("dAppOp"),
  UserToInvalid: notAtlas("userOp"),
  ControlMismatch: {
    cause: "The module's getDAppConfig names another address than userOp.control.",
    figures: (f) =>
      sentence`userOp.control is ${f.bundle.userOp.control}, but its getDAppConfig names ${f.module?.address}.`,
    remedy: "Put the module itself in userOp.control, and not a contract that forwards to it.",
  },
  InvalidCallChainHash: {
    cause: "The operations are not those that the auctioneer signed for.",
    figures: ({ bundle: { userOp, solverOps, dAppOp } }) =>
      `dAppOp.callChainHash is ${dAppOp.callChainHash}, but these operations hash to ${callChainHash(userOp, solverOps)}.`,
    remedy: "Build the dApp operation last, from the signed operations in their final order.",
  },
  DAppNotEnabled: {
    cause: "The auctioneer is not a signatory of the module.",
    figures: notASignatory,
    remedy: "Have the module's governance call initializeGovernance, and addSignatory for any other auctioneer.",
  },
  BothUserAndDAppNoncesCannotBeSequential: illegal,
  MetacallGasLimitTooLow: outsideWindow("low"),
  MetacallGasLimitTooHigh: outsideWindow("high"),
  DAppGasLimitMismatch: stale("dappGasLimit"),
  SolverGasLimitMismatch: stale("solverGasLimit"),
  BundlerSurchargeRateMismatch: stale("bundlerSurchargeRate"),
  ExPostBidsAndMultipleSuccessfulSolversNotSupportedTogether: illegal,
  InvertsBidValueAndMultipleSuccessfulSolversNotSupportedTogether: illegal,
  NeedSolversForMultipleSuccessfulSolvers: illegal,
  SolverCannotBeAuctioneerForMultipleSuccessfulSolvers: illegal,
  CannotRequireFulfillmentForMultipleSuccessfulSolvers: illegal,
};

/** The cause and the remedy of a rejection. It needs no transaction, and gives the figures that `facts` has. */
export function explainRejection(result: ValidCallsResult, facts?: BundleFacts): Reason {
  const entry = REJECTIONS[result];
  const reason = reasonFrom(result, typeof entry === "function" ? entry(result) : entry, facts);
  const signatory = result === "DAppNotEnabled" && facts?.release === "1.6.4" ? facts.signatories?.at(0) : undefined;
  if (!signatory) return reason;
  const remedy = `Have a signatory such as ${signatory} sign the dApp operation, whoever bundles it, or have governance call addSignatory for this auctioneer.`;
  return { ...reason, remedy };
}
