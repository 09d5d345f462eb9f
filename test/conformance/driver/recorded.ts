import { readFileSync } from "node:fs";
import path from "node:path";
import type { Case } from "./case";

export type CaseFile = "named" | "mixed" | "edges-1.6.3" | "edges-1.6.4";
type Listed =
  | "Atlas"
  | "AtlasVerification"
  | "Simulator"
  | "Sorter"
  | "ExecutionEnvironment"
  | "DAppControl"
  | "SolverBase"
  | "errors";

function load<T>(name: string): T {
  return JSON.parse(readFileSync(path.join(__dirname, "..", "cases", `${name}.json`), "utf8"));
}

/** The deployed Atlas's interface, as human-readable ABI fragments. */
export const SIGNATURES = load<Record<Listed, string[]>>("signatures");

/** The cases of one file, with the results that the deployed Atlas's code gave. */
export function recordedCases(file: CaseFile): Case[] {
  return load(file);
}
