import type { CheckedContract } from "../subject";
import { evaluate } from "./expressions";
import { Machine, type MachineOptions } from "./machine";
import { execute } from "./statements";

/** A machine that can run Solidity. The parts call each other through it, so that no two import each other. */
export function newMachine(subject: CheckedContract, options: MachineOptions = {}): Machine {
  return new Machine(subject, { evaluate, execute }, options);
}
