import { AtlasError } from "../base/errors";
import { check, rule } from "../base/input";
import { echo } from "../base/text";
import type { SolverOperation } from "../protocol/operations";
import { type BigNumberish, type BytesLike, toUint } from "../core/input";
import type { LibraryTypes, PlainTypes } from "./library";

/** Faults in the operation itself, which any solver can be given. */
export const OPERATION_FAULTS = ["badSignature", "noBond", "expired"] as const;

/** Faults in a mock solver's contract, in the order of its enum after `None`. */
export const CONTRACT_FAULTS = ["revert", "underpay", "outOfGas", "skipReconcile", "keepLoan"] as const;

/** A way for a mock solver to fail. */
export type Fault = (typeof OPERATION_FAULTS)[number] | (typeof CONTRACT_FAULTS)[number];

interface CommonOptions {
  /** A loan from Atlas. */
  value?: BigNumberish;
  /** Default: the module's limit. */
  gas?: BigNumberish;
  /** Fields that replace the operation's before it is signed. A `signature` is sent as it is. */
  solverOp?: Partial<SolverOperation>;
}

/** The options of a bid by your own solver. */
export interface BidOptions extends CommonOptions {
  /** What `SolverBase` calls on itself: calldata, or a populated transaction. */
  data?: BytesLike | { data: BytesLike };
  fault?: (typeof OPERATION_FAULTS)[number];
}

/** Tokens that a mock solver hands over during its turn. */
export interface Delivery<Types extends LibraryTypes = PlainTypes> {
  /** Default: the native token. */
  token?: Types["addressLike"];
  amount: BigNumberish;
  /** Default: the execution environment. */
  to?: Types["addressLike"];
}

/** The options of a bid by a mock solver. */
export interface MockBidOptions<Types extends LibraryTypes = PlainTypes> extends CommonOptions {
  fault?: Fault;
  /** What it really pays, or under `invertBidValue` pulls. Default: the bid. */
  pay?: BigNumberish;
  deliver?: Delivery<Types> | Delivery<Types>[];
  /** Calls to make after the deliveries and before the bid is paid. One that reverts fails the solver. */
  calls?: Types["call"][];
}

/** A solver's intention to bid. It is signed when a metacall uses it, so it can be used many times. */
export interface Bid<Types extends LibraryTypes = PlainTypes> {
  readonly solver: Types["address"];
  /** The bonded account that signs it. */
  readonly owner: Types["owner"];
  readonly bidAmount: bigint;
  readonly mock: boolean;
  readonly options: Omit<BidOptions, "fault"> & MockBidOptions<Types>;
}

const COMMON_KEYS = ["fault", "value", "gas", "solverOp"];

/** Checks a bid at the line that made it. A mistyped fault would otherwise be an honest solver. */
export function makeBid(
  bidder: Pick<Bid, "solver" | "owner" | "mock">,
  amount: BigNumberish,
  options: Bid["options"] = {},
): Bid {
  const kind = bidder.mock ? "a mock solver" : "your own solver";
  assertKnown(
    Object.keys(options),
    [...COMMON_KEYS, ...(bidder.mock ? ["pay", "deliver", "calls"] : ["data"])],
    `an option of a bid by ${kind}`,
  );
  if (options.fault !== undefined) {
    assertKnown(
      [options.fault],
      bidder.mock ? [...CONTRACT_FAULTS, ...OPERATION_FAULTS] : OPERATION_FAULTS,
      `a fault of ${kind}`,
    );
  }
  for (const delivery of [options.deliver ?? []].flat()) {
    assertKnown(Object.keys(delivery), ["token", "amount", "to"], "a field of a delivery");
  }
  if (options.fault === "keepLoan" && options.value !== undefined && toUint(options.value, "value") === 0n) {
    throw new AtlasError("INVALID_ARGUMENT", "A solver that borrows 0 has no loan to keep.", "Leave value out.");
  }
  return { ...bidder, bidAmount: toUint(amount, "The bid"), options };
}

/** Throws `INVALID_ARGUMENT` for the first name that is not among those allowed. */
export function assertKnown(names: readonly string[], allowed: readonly string[], role: string): void {
  const known = rule(role, `Use one of ${allowed.join(", ")}.`, (name) => allowed.includes(name as string));
  for (const name of names) check(known, name, `"${echo(String(name))}"`);
}
