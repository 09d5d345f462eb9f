// Which token an error's or an event's numbers count. Where nothing shows it they stay bare, since a wrong unit misleads.
import { ZERO_ADDRESS } from "../../protocol/operations";
import type { DecodedArgument } from "../types";

/** The tokens that the place of a revert suggests. */
export interface UnitHints {
  /** The contract whose storage the reverting code ran on. */
  contract?: string;
  bidToken?: string;
  /** The `path` of the swap that reverted. */
  path?: readonly string[];
  /** The `token` argument of the function that reverted. */
  token?: string;
}

const BY_ERROR: [names: RegExp, token: (hints: UnitHints) => string | undefined][] = [
  [/^ERC20Insufficient(Balance|Allowance)$/, ({ contract }) => contract],
  [/^(BidNotEarned|ProfitTooLow|BelowReserve|BidAboveMaximum)$/, ({ bidToken }) => bidToken],
  [/^(GasCapExceeded|InsufficientAtlETHBalance|InsufficientBalanceForDeduction)$/, () => ZERO_ADDRESS],
  [/TooLittleReceived$/, ({ path }) => path?.at(-1)],
  [/TooMuchRequested$/, ({ path }) => path?.at(0)],
  [/^TooLittleDelivered$/, ({ token }) => token],
];
const TOKEN_NAME = /token|asset|currency/i;
const AMOUNT_NAME =
  /amount|balance|allowance|needed|remaining|excess|shortfall|wanted|delivered|received|available|required|paid|^(min|max)(imum)?$/i;

/** Whether a decoded value is an address. A string is in quotes, so it never passes for one. */
export function isAddressValue({ value }: DecodedArgument): boolean {
  return /^0x[\da-f]{40}$/i.test(value);
}

/** The token that some arguments of an error or an event count, and those arguments. */
export function findAmounts(
  name: string,
  args: DecodedArgument[],
  hints: UnitHints,
): { token: string; amounts: DecodedArgument[] } | undefined {
  const numbers = args.filter(({ value }) => /^\d+$/.test(value));
  const known = BY_ERROR.find(([names]) => names.test(name))?.[1](hints);
  if (known !== undefined) return { token: known, amounts: numbers };

  const tokens = args.filter((arg) => isAddressValue(arg) && TOKEN_NAME.test(arg.name));
  if (tokens.length !== 1) return undefined;
  return { token: tokens[0].value, amounts: numbers.filter((arg) => AMOUNT_NAME.test(arg.name)) };
}
