import type { Located } from "./program";

/** Every rule, by the name that findings and waivers use. */
export const RULES = [
  "illegal-flags",
  "hook-disabled",
  "hook-missing",
  "storage-in-hook",
  "unchecked-delegate-target",
  "unguarded-strategy",
  "unguarded-solver-entry",
  "open-function",
  "any-environment",
  "trailer-in-direct-call",
  "environment-as-module",
  "forbidden-pull",
  "paid-to-atlas",
  "whole-balance",
  "unchecked-initiator",
  "bundler-pays-value",
  "no-deadline",
  "idle-flag",
  "unknown-config",
  "unknown-waiver",
] as const;

/** One mistake in one contract. */
export interface Finding {
  rule: (typeof RULES)[number];
  severity: "error" | "warning";
  contract: string;
  file: string;
  line: number;
  message: string;
  fix: string;
}

/** A finding as a rule gives it: at a node, and an error unless it says otherwise. */
export interface RuleFinding extends Pick<Finding, "rule" | "message" | "fix"> {
  at: Located;
  severity?: Finding["severity"];
}

/** Findings in the order of their places, each once. */
export function inOrder(findings: Finding[]): Finding[] {
  // A waiver belongs to its file, however many contracts use that file.
  const key = (finding: Finding): string =>
    JSON.stringify(finding.rule === "unknown-waiver" ? { ...finding, contract: "" } : finding);
  const distinct = new Map<string, Finding>();
  for (const finding of findings) if (!distinct.has(key(finding))) distinct.set(key(finding), finding);
  return [...distinct.values()].sort((a, b) => a.file.localeCompare(b.file, "en") || a.line - b.line);
}
