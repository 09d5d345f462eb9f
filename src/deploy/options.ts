import { parseEther, ZeroAddress } from "ethers";
import { AtlasError } from "../base/errors";
import { toAddress, toUint } from "../sdk/input";
import type { Deployable } from "./deployable";
import type { ModuleWishes } from "./set-up-module";
import { mayBeSecret } from "./untrusted";

/** The options of `atlas:deploy` that say what to do, as they were typed. */
export interface TypedWishes {
  id?: string;
  signatory?: string;
  governance?: string;
  bond?: string;
}

/** The same, checked. */
export interface Wishes extends ModuleWishes {
  id: string;
  bond?: bigint;
}

/** Checks the options, also against the kind of contract that they are for. */
export async function readWishes({ name, kind }: Deployable, typed: TypedWishes): Promise<Wishes> {
  const id = typed.id ?? name;
  if (!/^[\w$][\w$.-]{0,99}$/.test(id) || id in Object.prototype || mayBeSecret(id)) {
    throw invalid(
      "--id is not a usable name.",
      "Use up to 100 letters, digits, dots, hyphens and underscores, and nothing like a key.",
    );
  }
  const misplaced = (kind === "module" ? (["bond"] as const) : (["signatory", "governance"] as const)).find(
    (option) => typed[option] !== undefined,
  );
  if (misplaced) throw invalid(`${name} is a ${kind}, so --${misplaced} does not apply.`, "Leave it out.");

  const listed = typed.signatory?.trim().split(/[\s,]+/) ?? [];
  const signatories = await Promise.all(listed.map((text) => toAccount(text, "--signatory")));
  const governance = typed.governance === undefined ? undefined : await toAccount(typed.governance, "--governance");
  if (governance && signatories.includes(governance)) {
    throw invalid(
      `${governance} is both the new governance and a signatory. Atlas would refuse its acceptGovernance call.`,
      "Leave it out of --signatory: accepting makes it one.",
    );
  }
  return { id, signatories, governance, bond: typed.bond === undefined ? undefined : toAmount(typed.bond, "--bond") };
}

/** An address that someone can act from. */
export async function toAccount(text: string, option: string): Promise<string> {
  const address = await toAddress(text.trim(), option);
  if (address === ZeroAddress)
    throw invalid(`${option} is the zero address.`, "Give an account that someone controls.");
  return address;
}

/** An amount of the native token, such as `0.1`, in wei. */
export function toAmount(text: string, option: string): bigint {
  const amount = /^(\d{1,15}(?:\.\d{0,18})?|\.\d{1,18})\s*(?:eth(?:er)?)?$/i.exec(text.trim())?.[1];
  if (amount === undefined || parseEther(amount) === 0n) {
    throw invalid(`${option} is not a number above zero.`, "Give whole tokens with a point, such as 0.1, not wei.");
  }
  return toUint(parseEther(amount), option, 112);
}

function invalid(summary: string, remedy: string): AtlasError {
  return new AtlasError("INVALID_ARGUMENT", summary, remedy);
}
