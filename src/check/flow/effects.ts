import type { Located } from "../program";
import type { Fact } from "./facts";
import type { Location, Value } from "./value";

/** A call to another contract, whether it is typed, by address or in assembly. */
export interface ExternalCall {
  opcode: "call" | "staticcall" | "delegatecall";
  receiver: Value;
  selector?: string;
  args: readonly Value[];
  /** The calldata as a whole. It is zero when empty. */
  data: Value;
  /** The native tokens that are sent. */
  value: Value;
}

/** A change to storage. For `add` and `subtract`, `value` is the difference. */
export interface Write {
  kind: "write";
  location: Location;
  change: "set" | "add" | "subtract" | "append";
  value: Value;
  /** The same call has already written to this table. */
  repeated: boolean;
}

/** A movement of funds, or an approval to move them. */
export interface FundsTransfer {
  kind: "transfer";
  /** `call` is value that goes with a call to a function. */
  form: "payment" | "approval" | "call";
  /** Undefined for the native token. */
  token?: Value;
  /** Undefined for the running contract's own funds. */
  from?: Value;
  to: Value;
  amount: Value;
}

/**
 * What code does that a revert undoes. A `wrap` turns the native token into WETH. An `admission` is the point where a
 * solver has accepted an operation, and from then on must reconcile.
 */
export type Action =
  | Write
  | FundsTransfer
  | { kind: "call"; message?: ExternalCall }
  | { kind: "trailer"; getter: string }
  | { kind: "create" | "wrap" | "event" | "admission" };

/** An action, its place, and whether it ran in an execution environment. */
export type Effect<A extends Action = Action> = A & { at: Located; delegated: boolean };

/** An effect that can last, with the facts that hold on every path through it, before it or after. */
export type LastingEffect<A extends Action = Action> = Effect<A> & { facts: readonly Fact[] };

/** The outcomes of one kind. */
export function ofKind<K extends Action["kind"]>(
  outcomes: readonly LastingEffect[],
  kind: K,
): Extract<LastingEffect, { kind: K }>[] {
  return outcomes.filter((outcome): outcome is Extract<LastingEffect, { kind: K }> => outcome.kind === kind);
}
