import type { VariableDeclaration } from "solidity-ast";
import type { Located } from "../program";
import type { WholeBalance, Value } from "./value";

// What a run saw on at least one path. Unlike an effect, each counts even if its path reverts.

/** A use of the environment as if it were the module. `root` is the first part of the tables that it leads to. */
export type Misuse = { at: Located } & (
  | { kind: "variable"; root: string; variable: VariableDeclaration }
  | { kind: "slot"; root: string }
  | { kind: "selfCall"; name: string }
);

/** A read or a write of storage. */
export interface Access {
  kind: "read" | "write";
  table: string;
  delegated: boolean;
}

/** A request that Atlas move the user's or the module's tokens. */
export interface Pull {
  owner: "user" | "module";
  at: Located;
  delegated: boolean;
}

/** A comparison of a balance with a bound. */
export interface BalanceComparison {
  at: Located;
  balances: readonly WholeBalance[];
  bound: Value;
  frame: number;
  /** The code reverts if the balance is too low. */
  reverts: boolean;
  /** The same function goes on to send the bound. */
  paidOut: boolean;
}

/** A comparison of `address(this)`, in an environment, with the module or with `userOp.dapp`. */
export interface SelfComparison {
  with: "module" | "target";
  at: Located;
}

/** Something that the code does. */
export type Note =
  | "readsSender"
  | "readsOrigin"
  | "readsTrailer"
  | "checksCaller"
  | "checksSigner"
  | "comparesCallerWithInsider"
  | "comparesCallerWithOutsider"
  | "targetsElsewhere"
  | "targetsModule"
  | "reconciles"
  | "callsItself"
  | "notImplemented"
  /** With a selector. */
  | `${"mentions" | "pins" | "callsWithoutTrailer"}:${string}`
  /** With the root of a table that is used in the module's own storage. */
  | `moduleUses:${string}`;
