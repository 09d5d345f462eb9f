import { type BlockTag, type Provider, ZeroAddress } from "ethers";
import { short } from "../figures";
import { optional } from "../optional";
import type { Unit } from "../types";
import { printable } from "../../base/text";
import { readString } from "./revert-data";

const [SYMBOL, DECIMALS, BALANCE_OF] = ["0x95d89b41", "0x313ce567", "0x70a08231"];
// Enough for a token behind a proxy, and too little to answer with megabytes.
const GAS = 200_000;
const MAX_DECIMALS = 77n;

/** A token's symbol and decimals, as far as it gives sane ones. */
export async function readUnit(provider: Provider, token: string): Promise<Unit> {
  const [raw = "0x", decimals] = await Promise.all([
    ask(provider, token, SYMBOL),
    askNumber(provider, token, DECIMALS),
  ]);
  // Some early tokens answer with a bytes32.
  const text =
    raw.length === 66 ? Buffer.from(raw.slice(2), "hex").toString().replace(/\0+$/, "") : readString(raw.slice(2));
  const symbol = printable(text?.trim() ?? "", 16);
  return {
    // Anything but a plain word is quoted, so that it cannot pass for a part of the sentence around it.
    symbol: symbol === "" ? short(token) : /^[\w.$+-]+$/.test(symbol) ? symbol : `"${symbol.replaceAll('"', "'")}"`,
    decimals: decimals !== undefined && decimals <= MAX_DECIMALS ? Number(decimals) : undefined,
  };
}

/** What an account holds of a token, or of the native token, at the end of a block. */
export function readBalance(
  provider: Provider,
  token: string,
  account: string,
  block: number,
): Promise<bigint | undefined> {
  if (token === ZeroAddress) return optional(provider.getBalance(account, block));
  return askNumber(provider, token, BALANCE_OF + account.slice(2).padStart(64, "0"), block);
}

/** The number that a view function returns, or undefined if the contract or the node gives none. */
export async function askNumber(
  provider: Provider,
  to: string,
  data: string,
  block?: BlockTag,
): Promise<bigint | undefined> {
  const answer = await ask(provider, to, data, block);
  return answer && answer.length >= 66 ? BigInt(answer.slice(0, 66)) : undefined;
}

function ask(provider: Provider, to: string, data: string, blockTag?: BlockTag): Promise<string | undefined> {
  return optional(provider.call({ to, data, gasLimit: GAS, blockTag }));
}
