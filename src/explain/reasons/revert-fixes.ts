import { LENDING_FIXES } from "../names/lending";
import { selectorIn } from "../trace/frame";
import type { MetacallStep, Revert } from "../types";
import { kitError } from "./kit-errors";

/** A kind of revert that many contracts have, each in its own words. `user` is the fix in the user's call. */
interface CommonRevert {
  pattern: RegExp;
  fix: string;
  user?: string;
  solver?: string;
}

const BY_NAME: Partial<Record<string, string>> = {
  NotImplemented: "The flag for this hook is on, so override the hook in the module, or turn the flag off.",
  InvalidEntry: "This solver was deployed for another Atlas. Deploy it with this one's address.",
  InvalidLockState: "Pull the user's tokens before allocateValue, and the module's tokens outside the user's call.",
  InsufficientLocalFunds: "Contribute no more than the environment's native balance.",
  InvalidTo: "userOp.dapp may not be Atlas. Name the contract that the user calls.",
};

// Matched against an error's name or message in lower case, with only its letters and digits.
const COMMON: CommonRevert[] = [
  {
    pattern:
      /slippage|toolittlereceived|toomuchrequested|insufficientoutput|excessiveinput|returnamountisnotenough|minreturn|minamountout|fewercoinsthanexpected|^bal507$/,
    fix: "The price moved past the swap's limit. Quote it again, or allow more slippage.",
    solver:
      "The price moved past the swap's limit. Quote it on the state after the user's call, or allow more slippage.",
  },
  {
    pattern: /allowance/,
    fix: "Approve the spender that the error names. For pulls by a hook, that is Atlas.",
    user: "The execution environment makes this call, so the user's own approval does not count. Have preOps pull the tokens and approve the target.",
  },
  {
    pattern: /insufficientbalance|exceedsbalance/,
    fix: "Fund the sender that the error names, or move less. A solver must earn or hold its bid.",
    user: "The execution environment makes this call, so the user's own balance does not count. Have preOps pull enough, or move less.",
  },
  {
    pattern: /transferfromfailed|^stf$/,
    fix: "A token could not be pulled. Check the payer's balance, and its approval of the contract that pulls.",
    user: "The execution environment makes this call, so it must hold the tokens and approve the target. Have preOps do both.",
  },
  {
    pattern: /expired|transactiontooold|deadline(passed|exceeded)|pastdeadline/,
    fix: "The call's own deadline had passed. Give it a later one, which for a router is a Unix time and not a block.",
  },
  {
    pattern: /(insufficient|notenough)liquidity|^nopool$/,
    fix: "There is too little liquidity for this trade. Trade less, or take another route.",
  },
  {
    pattern: /b(lock|lack)list|accountblocked/,
    fix: "The token blocks one of the accounts in this transfer. Use another account or token.",
  },
  { pattern: /(?<!not|un)paused$|enforcedpause/, fix: "That contract is paused. Try again once it has resumed." },
  {
    pattern:
      /unauthori[sz]ed|notauthori[sz]ed|callerisnot|(not|only)(the)?(owner|admin|updater)|accesscontrol|forbidden/,
    fix: "That contract does not admit its caller. Grant the caller access, or make the call from an account that has it.",
    user: "The target sees the execution environment as its caller, not the user. Grant that access, or have the module make the call.",
  },
];

/** The fix that a step's innermost revert points to, if any. */
export function fixForRevert(revert: Revert, kind: MetacallStep["kind"]): string | undefined {
  const exact = revert.likely?.remedy ?? kitError(selectorIn(revert.data))?.fix ?? BY_NAME[revert.name ?? ""];
  if (exact) return exact;

  const message = revert.kind === "string" ? revert.text : (revert.name ?? "");
  const unquoted = message.replaceAll('"', "");
  if (Object.hasOwn(LENDING_FIXES, unquoted)) return LENDING_FIXES[unquoted];
  const common = COMMON.find(({ pattern }) => pattern.test(message.toLowerCase().replace(/[^a-z\d]/g, "")));
  if (kind === "userCall") {
    const hasReason = revert.kind === "string" || revert.kind === "custom";
    const unlisted = hasReason ? `Change the call so that it passes this check of ${revert.path.at(-1)}.` : undefined;
    return common?.user ?? common?.fix ?? unlisted;
  }
  const isSolver = kind === "solver" || kind === "bidFinding";
  return (isSolver ? common?.solver : undefined) ?? common?.fix;
}
