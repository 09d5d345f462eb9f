import { ZeroAddress } from "ethers";
import { address } from "../base/address";
import { typedAmount } from "../base/amounts";
import { AtlasError } from "../base/errors";
import { check } from "../base/input";
import { mayBeSecret } from "../base/text";
import type { Deployable } from "./deployable";

/** Atlas keeps a bond in 112 bits. */
const MAX_BOND = 2n ** 112n - 1n;
const OPTIONS_OF = { module: ["signatory", "governance"], solver: ["bond", "bidder"] } as const;

/** The options of `atlas:deploy` that say how to set a contract up, as they were typed. */
export interface TypedSetupOptions {
  id?: string;
  signatory?: string;
  governance?: string;
  bond?: string;
  bidder?: string;
}

/** The same, checked. */
export interface SetupOptions {
  id: string;
  signatories: string[];
  /** The account to offer a module's governance to. */
  governance?: string;
  /** The bond that each account that bids should have, in wei. */
  bond?: bigint;
  bidders: string[];
}

/** Checks the options, also against the kind of contract that they are for. */
export function readSetupOptions({ name, kind, hasBidders }: Deployable, typed: TypedSetupOptions): SetupOptions {
  const id = typed.id ?? name;
  if (!/^[\w$][\w$.-]{0,99}$/.test(id) || id in Object.prototype || mayBeSecret(id)) {
    throw invalid(
      "--id is not a usable name.",
      "Use up to 100 letters, digits, dots, hyphens and underscores, and nothing like a key.",
    );
  }
  const misplaced = OPTIONS_OF[kind === "module" ? "solver" : "module"].find((option) => typed[option] !== undefined);
  if (misplaced) throw invalid(`${name} is a ${kind}, so --${misplaced} does not apply.`, "Leave it out.");
  if (typed.bidder !== undefined && !hasBidders) {
    throw invalid(
      `${name} has no bidding keys, so --bidder does not apply: only its owner can bid.`,
      "Leave it out, or start from a preset of atlas:new-solver, which has them.",
    );
  }

  const signatories = toAccounts(typed.signatory, "--signatory");
  const governance = typed.governance === undefined ? undefined : toAccount(typed.governance, "--governance");
  if (governance && signatories.includes(governance)) {
    throw invalid(
      `${governance} is both the new governance and a signatory. Atlas would refuse its acceptGovernance call.`,
      "Leave it out of --signatory: accepting makes it one.",
    );
  }
  const bond = typed.bond === undefined ? undefined : toAmount(typed.bond, "--bond");
  return { id, signatories, governance, bond, bidders: toAccounts(typed.bidder, "--bidder") };
}

/** An address that someone can act from. */
export function toAccount(text: string, option: string): string {
  const account = check(address, text.trim(), option);
  if (account === ZeroAddress)
    throw invalid(`${option} is the zero address.`, "Give an account that someone controls.");
  return account;
}

/** An amount of the native token for a bond, such as `0.1` or `1 ether`, in wei. */
export function toAmount(text: string, option: string): bigint {
  const amount = check(typedAmount, text, option);
  if (amount === 0n) throw invalid(`${option} is zero.`, typedAmount.remedy);
  if (amount > MAX_BOND) throw invalid(`${option} is more than a bond can hold.`, typedAmount.remedy);
  return amount;
}

function toAccounts(list: string | undefined, option: string): string[] {
  return [
    ...new Set(
      list
        ?.trim()
        .split(/[\s,]+/)
        .map((text) => toAccount(text, option)),
    ),
  ];
}

function invalid(summary: string, remedy: string): AtlasError {
  return new AtlasError("INVALID_ARGUMENT", summary, remedy);
}
