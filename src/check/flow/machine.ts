import type { VariableDeclaration } from "solidity-ast";
import type { Located } from "../program";
import type { Subject } from "../subject";
import { type Effect, State } from "./state";
import { party, UNKNOWN, type Value } from "./value";

/** One running function or modifier. */
export interface Frame {
  id: number;
  /** The contract whose code this is, which `super` starts from. */
  scope?: number;
  /** The calls that led here, innermost first. */
  sites: readonly Located[];
  returns: readonly VariableDeclaration[];
  /** The paths that have returned. */
  exits: State[];
  /** What `_` runs. */
  placeholder?: () => void;
  loop?: { breaks: State[]; continues: State[] };
}

/** One message call. */
export interface Context {
  /** The code runs in an execution environment, and not at its own address. */
  delegated: boolean;
  sender: Value;
  /** The paths that assembly has ended with success. */
  halts: State[];
}

/** A use of the environment as if it were the module. */
export type Misuse = { at: Located } & (
  { kind: "variable"; variable: VariableDeclaration } | { kind: "slot" } | { kind: "selfCall"; name: string }
);

/** Something that the code does on at least one path. */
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
  | `${"mentions" | "pins"}:${string}`
  | `writes:${number}`;

/**
 * Runs a contract's code over all paths at once. Calls are followed with their arguments, branches are joined when
 * they meet, and a branch on a constant is taken one way only.
 */
export class Machine {
  state = new State();
  frame: Frame = { id: 0, sites: [], returns: [], exits: [] };
  context: Context;
  readonly notes = new Set<Note>();
  readonly misuses: Misuse[] = [];
  readonly branchesOnSolved: Located[] = [];
  /** How often each function was entered. */
  readonly entered = new Map<number, number>();
  readonly running: number[] = [];
  private count = 0;

  constructor(
    readonly subject: Subject,
    delegated: boolean,
    readonly immutables: ReadonlyMap<number, Value> = new Map(),
  ) {
    this.context = { delegated, sender: party("caller"), halts: [] };
  }

  /** A number that nothing else in this run has. */
  fresh(): number {
    return ++this.count;
  }

  /** The user's own code that is nearest to a node: the node, or the call that led into a package. */
  place(node: Located): Located {
    return [node, ...this.frame.sites].find((site) => this.subject.program.isOwn(site)) ?? node;
  }

  effect(kind: Effect["kind"], node: Located): void {
    if (this.state.live) this.state.record({ kind, at: this.place(node) });
  }

  misuse(misuse: Misuse): void {
    if (this.state.live && this.context.delegated) this.misuses.push({ ...misuse, at: this.place(misuse.at) });
  }

  /** Keeps only the paths on which a condition has this truth. */
  assume(condition: Value, truth: boolean, node: Located): void {
    if (this.state.live && condition.from.includes("solved")) this.branchesOnSolved.push(this.place(node));
    const admitted = (): boolean => this.state.has("vetted:signer") && this.state.has("vetted:caller");
    const before = admitted();
    if (condition.constant !== undefined && (condition.constant !== 0n) !== truth) this.state.live = false;
    else this.state.gain(truth ? condition.ifTrue : condition.ifFalse);
    if (!before && admitted()) this.effect("admission", node);
    if (this.state.has("vetted:signer")) this.notes.add("checksSigner");
    if (this.state.has("vetted:caller")) this.notes.add("checksCaller");
  }

  /** Runs each alternative from the present state, and joins what comes of them. */
  fork(alternatives: (() => Value | void)[]): Value {
    const start = this.state;
    const ends = alternatives.map((run): [State, Value] => {
      this.state = start.copy();
      const value = run() ?? UNKNOWN;
      return [this.state, value];
    });
    const [state, value] = ends.reduce(([a, valueA], [b, valueB]) => State.meet(a, b, valueA, valueB));
    this.state = state;
    return value;
  }

  branch(condition: Value, node: Located, then: () => Value | void, otherwise: () => Value | void = () => {}): Value {
    return this.fork(
      [then, otherwise].map((run, index) => () => {
        this.assume(condition, index === 0, node);
        return this.state.live ? run() : UNKNOWN;
      }),
    );
  }

  /** Takes the present paths out, to go on where `rejoin` is given the same list. */
  leave(list: State[] | undefined): void {
    if (this.state.live) list?.push(this.state.copy());
    this.state.live = false;
  }

  rejoin(list: State[]): void {
    for (const state of list.splice(0)) [this.state] = State.meet(this.state, state);
  }

  newFrame(scope: number | undefined, site?: Located): Frame {
    return { id: this.fresh(), scope, sites: site ? [site, ...this.frame.sites] : [], returns: [], exits: [] };
  }

  within<T>(frame: Frame, run: () => T): T {
    const outer = this.frame;
    this.frame = frame;
    const result = run();
    this.frame = outer;
    return result;
  }

  /** A local variable: Solidity's by its id, and Yul's by its name. */
  get(variable: number | string): Value {
    return this.state.variables.get(`${this.frame.id}:${variable}`) ?? UNKNOWN;
  }

  set(variable: number | string, value: Value): void {
    this.state.variables.set(`${this.frame.id}:${variable}`, value);
  }

  /** Drops the variables of a frame that has ended, so that branches need not copy them. */
  release({ id }: Frame): void {
    for (const key of this.state.variables.keys()) if (key.startsWith(`${id}:`)) this.state.variables.delete(key);
  }
}
