import { selectorOf } from "../../protocol/encoding";
import type { Revert } from "../types";
import { type CallFrame, selectorIn } from "./frame";

/** The errors with which an objective module blames a step. Each begins with the step's index, and then its call's. */
const BY_USER = [
  "CallRepeated(uint256,uint256)",
  "DependencyNotMet(uint256,uint256,uint256)",
  "FalseClaim(uint256,uint256,bytes)",
  "NoCodeAtTarget(uint256,uint256)",
  "TooLittleGas(uint256,uint256)",
  "UnexpectedReturn(uint256,uint256,bytes)",
  "UserCallFailed(uint256,uint256,bytes)",
].map((signature) => selectorOf(signature));
const BY_SOLVER = selectorOf("SolverStepFailed(uint256,bytes)");
const TWO_WORDS = /^0x.{8}0{56}(.{8})0{56}(.{8})/;

/** The step that failed, if these calls are in the run of a plan. The outermost error is the module's own. */
export function failedPlanStep(path: CallFrame[]): Revert["planStep"] {
  for (const { output } of path) {
    const [, index, call] = (TWO_WORDS.exec(output) ?? []).map((word) => parseInt(word, 16));
    if (index === undefined) continue;
    if (selectorIn(output) === BY_SOLVER) return { index };
    if (BY_USER.includes(selectorIn(output))) return { index, call };
  }
  return undefined;
}
