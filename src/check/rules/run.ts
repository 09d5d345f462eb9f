import type { FunctionDefinition } from "solidity-ast";
import type { LastingEffect } from "../flow/effects";
import type { Fact } from "../flow/facts";
import { runMessage } from "../flow/functions";
import type { Machine, MachineOptions } from "../flow/machine";
import { newMachine } from "../flow/start";
import { argument, type Value } from "../flow/value";
import type { Located } from "../program";
import type { CheckedContract } from "../subject";

/** A function, with what came of running it. */
export interface FunctionRun {
  code: FunctionDefinition;
  machine: Machine;
  result: Value;
  outcomes: LastingEffect[];
}

/** Runs a function as a message call. Unless arguments are given, a stranger chooses them. */
export function run(
  subject: CheckedContract,
  code: FunctionDefinition,
  options: MachineOptions,
  args: Value[] | ((machine: Machine) => Value[]) = code.parameters.parameters.map((_, index) => argument(index)),
): FunctionRun {
  const machine = newMachine(subject, options);
  const result = runMessage(machine, code, Array.isArray(args) ? args : args(machine));
  return { code, machine, result, outcomes: machine.state.outcomes() };
}

/** The effects that can last although a fact does not hold. */
export function outcomesWithout({ outcomes }: FunctionRun, fact: Fact): LastingEffect[] {
  return outcomes.filter(({ facts }) => !facts.includes(fact));
}

/** Whether any of the user's code runs. A package may mean its function to be open, unless it asks that code. */
export function runsOwnCode({ code, machine: { entered, subject } }: FunctionRun): boolean {
  const { program } = subject;
  return [...entered.keys()].some((id) => program.isOwn(program.declaration(id) ?? code));
}

/** A place as a message about the function names it: by its line alone, if it is in the function's file. */
export function placeOf({ code, machine: { subject } }: FunctionRun, at: Located): string {
  const { program } = subject;
  const isNear = program.isOwn(code) && program.fileOf(at) === program.fileOf(code);
  return isNear ? `line ${program.lineOf(at)}` : `${program.fileOf(at)}:${program.lineOf(at)}`;
}
