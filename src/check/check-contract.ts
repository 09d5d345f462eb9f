import { AtlasError } from "../base/errors";
import { printable } from "../base/text";
import type { Compilation } from "./compilation";
import { type Finding, inOrder } from "./findings";
import { Program } from "./program";
import { checkModule } from "./rules/module";
import { checkSolver } from "./rules/solver";
import { CheckedContract } from "./subject";
import { applyWaivers } from "./waivers";

/** Runs every rule on one module or solver. Throws `NOT_CHECKABLE` for any other contract. */
export function checkContract(compilation: Compilation, name: string): Finding[] {
  const refuse = (problem: string, remedy: string): AtlasError =>
    new AtlasError("NOT_CHECKABLE", `${printable(name)} ${problem}.`, remedy);
  const contract = compilation.output.sources[compilation.sourceName]?.ast?.nodes
    .filter((node) => node.nodeType === "ContractDefinition")
    .find((node) => node.name === name);
  if (!contract) throw refuse("is missing from the compiler's output", "Run npx hardhat clean, and try again.");

  const program = new Program(compilation);
  const subject = new CheckedContract(program, contract);
  const isModule = subject.declares("CALL_CONFIG");
  const isSolver = subject.declares("atlasSolverCall");
  if (!isModule && !isSolver) {
    throw refuse("is neither a module nor a solver", "Name a contract that inherits DAppControl or SolverBase.");
  }
  if (contract.abstract || contract.contractKind !== "contract") {
    throw refuse("is abstract, or an interface", "Name a contract that implements it.");
  }

  const faults = [...(isModule ? checkModule(subject) : []), ...(isSolver ? checkSolver(subject) : [])];
  const findings = faults.map(({ rule, severity = "error", at, message, fix }): Finding => {
    // A finding has to be where the user can fix or waive it.
    const place = program.isOwn(at) ? at : contract;
    return { rule, severity, contract: name, file: program.fileOf(place), line: program.lineOf(place), message, fix };
  });
  return inOrder(applyWaivers(program, name, findings));
}
