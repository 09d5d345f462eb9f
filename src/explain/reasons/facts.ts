import type { Bundle, ModuleConfig, SolverOperation, UserOperation } from "../../protocol/operations";
import type { Release } from "../../protocol/releases";
import type { Unit } from "../types";

/** How a bundle was sent, or would be. A reason does without the figures that are left out. */
export interface SendFacts {
  bundler?: string;
  blockNumber?: bigint;
  gasPrice?: bigint;
  value?: bigint;
  /** The transaction's gas limit. */
  gasLimit?: bigint;
  /** The gas that was left on entering Atlas. */
  gasAtEntry?: bigint;
}

interface CommonFacts extends SendFacts {
  atlas?: string;
  release?: Release;
  module?: ModuleConfig;
  /** The true hash of the user operation. */
  userOpHash?: string;
  /** Default: ether. */
  native?: Unit;
}

/** What is known about a bundle that validation refused. */
export interface BundleFacts extends CommonFacts {
  bundle: Bundle;
  /** Who made each signature; null if it is malformed. */
  userSigner?: string | null;
  dAppSigner?: string | null;
  nextUserNonce?: bigint;
  nextDAppNonce?: bigint;
  /** The module's signatories. */
  signatories?: readonly string[];
}

/** What only a trace shows of a solver's turn. */
export interface TurnFigures {
  /** The bid that it was held to, which under `exPostBids` is the one that was found. */
  due?: bigint;
  /** By how much the environment's balance of the bid token rose. */
  moved?: bigint;
  overCeiling?: boolean;
  /** The argument, the value and the answer of its call to `reconcile`. */
  approved?: bigint;
  repaid?: bigint;
  owed?: bigint;
}

/** What is known about a solver operation that failed. */
export interface SolverFacts extends CommonFacts, TurnFigures {
  userOp: UserOperation;
  solverOp: SolverOperation;
  /** Who made its signature; null if that is malformed. */
  signer?: string | null;
  /** The owner of its contract, if that refuses the operations of `solverOp.from`. */
  owner?: string;
  /** Whether the owner can admit further keys. */
  hasBiddingKeys?: boolean;
  hasCode?: boolean;
  bond?: bigint;
  /** The bond that Atlas asks for. */
  liability?: bigint;
  lastActiveBlock?: bigint;
  atlasBalance?: bigint;
  bidUnit?: Unit;
}
