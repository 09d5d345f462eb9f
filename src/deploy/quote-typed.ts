import { mayBeSecret, quoted } from "../base/text";

/** Ends a sentence about something that was not found with its typed name, unless that could be a secret. */
export function quoteTyped(typed: string): string {
  return mayBeSecret(typed) ? "as you typed" : `named ${quoted(typed, 100)}`;
}
