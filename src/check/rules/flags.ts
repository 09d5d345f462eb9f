import { type Flag, FLAGS } from "../../protocol/flags";
import { ILLEGAL_PAIRS } from "../../protocol/illegal-pairs";
import type { RuleFinding } from "../findings";
import type { Construction } from "../flow/construction";
import type { CheckedHook } from "./hooks";

/** `unknown-config`. */
export function unknownConfig({ flags, configAt }: Construction): RuleFinding[] {
  const unknown = FLAGS.filter((flag) => !flags[flag]);
  if (unknown.length === 0) return [];
  const what = unknown.length === FLAGS.length ? "The call config" : `The value of ${unknown.join(", ")}`;
  return [
    {
      rule: "unknown-config",
      severity: "warning",
      at: configAt,
      message: `${what} cannot be known from the source, so the rules that depend on it were not run.`,
      fix: "Set the flags from constants, or check a contract that inherits this one and passes them.",
    },
  ];
}

/** `illegal-flags`. */
export function illegalFlags({ flags }: Construction): RuleFinding[] {
  return ILLEGAL_PAIRS.flatMap(({ flags: [first, second], reason, refusedByConstructor }): RuleFinding[] => {
    const setting = flags[first];
    if (!setting?.on || !flags[second]?.on) return [];
    const outcome = refusedByConstructor
      ? "The constructor reverts."
      : "The module deploys, and then every metacall fails.";
    const message = `${first} cannot be used with ${second}: ${reason}. ${outcome}`;
    return [{ rule: "illegal-flags", at: setting.at, message, fix: `Set ${first} or ${second} to false.` }];
  });
}

/** `idle-flag`. */
export function idleFlags({ flags }: Construction, hooks: CheckedHook[]): RuleFinding[] {
  const faults: RuleFinding[] = [];
  const isOff = (flag: Flag): boolean => flags[flag]?.on === false;
  const idle = (flag: Flag, why: string, remedy: string, severity?: RuleFinding["severity"]): void => {
    const setting = flags[flag];
    const [message, fix] = [`${flag} does nothing: ${why}.`, `${remedy}, or set ${flag} to false.`];
    if (setting?.on) faults.push({ rule: "idle-flag", severity, at: setting.at, message, fix });
  };
  const hook = (name: string): CheckedHook | undefined => hooks.find((found) => found.name === name);

  const preOps = hook("_preOpsCall");
  if (isOff("requirePreOps")) {
    idle(
      "trackPreOpsReturnData",
      "requirePreOps is off, so the later hooks get empty data",
      "Set requirePreOps to true",
    );
  } else if (preOps?.machine.state.live && preOps.result.constant === 0n) {
    idle(
      "trackPreOpsReturnData",
      "_preOpsCall always returns empty data",
      "Return what the later hooks need",
      "warning",
    );
  }
  if (isOff("trackPreOpsReturnData") && isOff("trackUserReturnData")) {
    const remedy = "Set trackPreOpsReturnData or trackUserReturnData to true";
    idle("forwardReturnData", "no data is tracked, so solvers get none", remedy);
  }

  if (!flags.multipleSuccessfulSolvers?.on) return faults;
  const reliance = (hook("_allocateValueCall")?.machine.branchesOnSolved ?? []).map((at): RuleFinding => ({
    rule: "idle-flag",
    at,
    message: "This depends on solved, which is always false with multipleSuccessfulSolvers, even when bids were paid.",
    fix: "Test bidAmount > 0. It is the sum of the winners' bids.",
  }));
  return [...faults, ...reliance];
}
