import type { Expression, Statement, VariableDeclaration } from "solidity-ast";
import { EXECUTION_PHASES, type ExecutionPhase } from "../../protocol/enums";
import type { Located } from "../program";
import type { CheckedContract } from "../subject";
import type { Action } from "./effects";
import { type Fact, isLowBalance } from "./facts";
import type { Access, BalanceComparison, Misuse, Note, Pull, SelfComparison } from "./observations";
import { State } from "./state";
import { constant, INPUT, input, party, UNKNOWN, type Value } from "./value";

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
  /** The contract made this call to itself. */
  nested?: boolean;
  /** The paths that assembly has ended with success. */
  halts: State[];
}

/** The two ways into the syntax tree, which call each other. */
export interface Interpreter {
  evaluate(m: Machine, node: Expression): Value;
  execute(m: Machine, node: Statement | null | undefined): void;
}

export interface MachineOptions {
  /** An environment runs the code by delegatecall. */
  delegated?: boolean;
  /** The phase that Atlas is in, if that is known. */
  phase?: ExecutionPhase;
  immutables?: ReadonlyMap<number, Value>;
  /** The tables that hold what accounts are owed. */
  ledgers?: readonly string[];
  /** Suppose that `userOp.dapp` is the environment. */
  targetIsEnvironment?: boolean;
}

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
  readonly accesses: Access[] = [];
  readonly pulls: Pull[] = [];
  readonly balanceComparisons: BalanceComparison[] = [];
  readonly selfComparisons: SelfComparison[] = [];
  readonly branchesOnSolved: Located[] = [];
  /** How often each function was entered. */
  readonly entered = new Map<number, number>();
  readonly running: number[] = [];
  private readonly openFrames: number[] = [];
  private count = 0;

  constructor(
    readonly subject: CheckedContract,
    private readonly interpreter: Interpreter,
    readonly options: MachineOptions,
  ) {
    const caller = party("caller");
    const sender: Value = { ...caller, from: [...caller.from, "sender"] };
    this.context = { delegated: options.delegated ?? false, sender, halts: [] };
  }

  evaluate(node: Expression): Value {
    return this.interpreter.evaluate(this, node);
  }

  execute(node: Statement | null | undefined): void {
    this.interpreter.execute(this, node);
  }

  /** The phase, as Atlas's lock and the trailer give it. */
  phase(): Value {
    const { phase } = this.options;
    return phase ? constant(BigInt(EXECUTION_PHASES.indexOf(phase))) : INPUT;
  }

  /** `msg.sender`. */
  sender(): Value {
    this.notes.add("readsSender");
    return this.context.sender;
  }

  /** `msg.value`. In a call that the contract made to itself, it is not the outside caller's money. */
  callValue(): Value {
    if (this.context.nested) return input(`#${this.fresh()}`);
    return { ...input("callValue"), from: ["input", "callValue"], ifTrue: ["callerPaid"] };
  }

  /** A number that nothing else in this run has. */
  fresh(): number {
    return ++this.count;
  }

  /** The user's own code that is nearest to a node: the node, or the call that led into a package. */
  place(node: Located): Located {
    return [node, ...this.frame.sites].find((site) => this.subject.program.isOwn(site)) ?? node;
  }

  effect(action: Action, node: Located): void {
    if (this.state.live) this.state.record({ ...action, at: this.place(node), delegated: this.context.delegated });
  }

  /** Records that the code takes `address(this)` for the module, which is a misuse in an environment. */
  useStorage(use: Misuse): void {
    if (!this.state.live) return;
    if (this.context.delegated) this.misuses.push({ ...use, at: this.place(use.at) });
    else if (use.kind !== "selfCall") this.notes.add(`moduleUses:${use.root}`);
  }

  access(kind: Access["kind"], table: string): void {
    if (this.state.live) this.accesses.push({ kind, table, delegated: this.context.delegated });
  }

  /** Keeps only the paths on which a condition has this truth. */
  assume(condition: Value, truth: boolean, node: Located): void {
    if (this.state.live && condition.from.includes("solved")) this.branchesOnSolved.push(this.place(node));
    const admitted = (): boolean => this.state.has("vetted:signer") && this.state.has("vetted:caller");
    const before = admitted();
    if (condition.constant !== undefined && (condition.constant !== 0n) !== truth) this.state.live = false;
    else this.state.gain(truth ? condition.ifTrue : condition.ifFalse);
    if (!before && admitted()) this.effect({ kind: "admission" }, node);
    if (this.state.has("vetted:signer")) this.notes.add("checksSigner");
    if (this.state.has("vetted:caller")) this.notes.add("checksCaller");
  }

  /** Ends the paths on which a condition is false, as `require` does. */
  demand(condition: Value, node: Located): void {
    if (condition.constant === undefined) this.noteRevert(condition.ifFalse);
    this.assume(condition, true, node);
  }

  /** Ends the present paths. */
  revert(): void {
    this.noteRevert([]);
    this.state.live = false;
  }

  /** Settles the solver's debts on the present paths. */
  reconcile(): void {
    if (!this.state.live) return;
    this.notes.add("reconciles");
    this.state.gain(["reconciled"]);
  }

  private noteRevert(reasons: readonly Fact[]): void {
    if (!this.state.live) return;
    for (const fact of [...this.state.facts, ...reasons].filter(isLowBalance)) {
      this.balanceComparisons[Number(fact.slice("low:".length))].reverts = true;
    }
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

  isRunning(frame: number): boolean {
    return this.openFrames.includes(frame);
  }

  within<T>(frame: Frame, run: () => T): T {
    const outer = this.frame;
    this.frame = frame;
    this.openFrames.push(frame.id);
    const result = run();
    this.openFrames.pop();
    this.frame = outer;
    return result;
  }

  /** A local variable: Solidity's by its id, and Yul's by its name. */
  get(variable: number | string): Value {
    return this.find(variable) ?? UNKNOWN;
  }

  find(variable: number | string): Value | undefined {
    return this.state.variables.get(`${this.frame.id}:${variable}`);
  }

  unset(variable: number | string): void {
    this.state.variables.delete(`${this.frame.id}:${variable}`);
  }

  set(variable: number | string, value: Value): void {
    this.state.variables.set(`${this.frame.id}:${variable}`, value);
  }

  /** Drops the variables of a frame that has ended, so that branches need not copy them. */
  release({ id }: Frame): void {
    for (const key of this.state.variables.keys()) if (key.startsWith(`${id}:`)) this.state.variables.delete(key);
  }
}
