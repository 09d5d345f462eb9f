import { formatUnits } from "../../base/amounts";
import { call } from "../../chain/call";
import type { Rpc } from "../../chain/ports";
import { type BlockTag, getBalance } from "../../chain/reads";
import { decodeAddress, encodeCall } from "../../protocol/encoding";
import { ZERO_ADDRESS } from "../../protocol/operations";
import { short } from "../figures";
import { optional } from "../optional";
import type { Unit } from "../types";
import { printable } from "../../base/text";
import { readString } from "./revert-data";

const [SYMBOL, DECIMALS, BALANCE_OF] = ["0x95d89b41", "0x313ce567", "0x70a08231"];
const [FEE, TICK_SPACING] = [encodeCall("fee()"), encodeCall("tickSpacing()")];
const POOL_GETTERS = [
  [encodeCall("token0()"), encodeCall("token1()")],
  [0, 1].map((index) => encodeCall("coins(uint256)") + String(index).padStart(64, "0")),
];
// Enough for a token behind a proxy, and too little to answer with megabytes.
const GAS = 200_000n;
const MAX_DECIMALS = 77n;

/** A token's symbol and decimals, as far as it gives sane ones. */
export async function readUnit(rpc: Rpc, token: string): Promise<Unit> {
  const [raw = "0x", decimals] = await Promise.all([ask(rpc, token, SYMBOL), askNumber(rpc, token, DECIMALS)]);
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
export function readBalance(rpc: Rpc, token: string, account: string, block: number): Promise<bigint | undefined> {
  if (token === ZERO_ADDRESS) return optional(getBalance(rpc, account, block));
  return askNumber(rpc, token, BALANCE_OF + account.slice(2).padStart(64, "0"), block);
}

/** The number that a view function returns, or undefined if the contract or the node gives none. */
export async function askNumber(rpc: Rpc, to: string, data: string, block?: BlockTag): Promise<bigint | undefined> {
  const answer = await ask(rpc, to, data, block);
  return answer && answer.length >= 66 ? BigInt(answer.slice(0, 66)) : undefined;
}

async function ask(rpc: Rpc, to: string, data: string, block?: BlockTag): Promise<string | undefined> {
  const answer = await optional(call(rpc, { to, data, gasLimit: GAS }, { block }));
  return answer?.reverted ? undefined : answer?.data;
}

/** A token's symbol, if the contract has one and decimals too. */
export async function readTokenName(rpc: Rpc, address: string): Promise<string | undefined> {
  const { symbol, decimals } = await readUnit(rpc, address);
  return decimals === undefined || symbol === short(address) ? undefined : symbol;
}

/** A pool's pair, such as `WETH/USDC 0.05%`, if the contract tells its tokens as Uniswap's or Curve's pools do. */
export async function readPoolName(rpc: Rpc, address: string): Promise<string | undefined> {
  for (const getters of POOL_GETTERS) {
    const tokens = await Promise.all(getters.map((data) => askNumber(rpc, address, data)));
    if (tokens.some((token) => !token || token >> 160n !== 0n)) continue;
    const units = await Promise.all(tokens.map((token) => readUnit(rpc, decodeAddress(token)!)));
    // Only a pool of Uniswap V3's kind counts its fee in millionths, and only that kind has a tick spacing.
    const [fee, spacing] = await Promise.all([FEE, TICK_SPACING].map((data) => askNumber(rpc, address, data)));
    const tier = fee !== undefined && spacing && fee < 1_000_000n ? ` ${formatUnits(fee, 4)}%` : "";
    return `${units[0].symbol}/${units[1].symbol}${tier}`;
  }
  return undefined;
}
