import { isAtlasError } from "../base/errors";

/** Whether a typed word could be a private key, a seed phrase or a URL. */
export function mayBeSecret(typed: string): boolean {
  return /[\da-f]{32}|:\/\/|(\S\s+\S+){5}/i.test(typed.slice(0, 1000));
}

/** A typed name for a message, unless it could be a secret in the wrong place. */
export function quoteTyped(typed: string): string {
  return mayBeSecret(typed) ? "as you typed" : `named "${printable(typed, 100)}"`;
}

/** Text from a contract or a file, on its way to a terminal: short, and with nothing but visible ASCII and spaces. */
export function printable(text: string, length: number): string {
  return text.slice(0, length).replace(/[^ -~]/g, "?");
}

/** What an unknown contract answers, or undefined if it reverts or returns nonsense. Trouble with the node still throws. */
export async function ask<Value>(read: Promise<Value>): Promise<Value | undefined> {
  try {
    return await read;
  } catch (error) {
    if (isAtlasError(error)) throw error;
    return undefined;
  }
}
