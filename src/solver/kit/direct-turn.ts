// A solver's turn outside Atlas: see contracts/kit/DirectTurns.sol. The strategy sees it as an auction, so one serves all.
import { AtlasError } from "../../base/errors";
import { bytes, check, uint } from "../../base/input";
import { call } from "../../chain/call";
import type { Rpc } from "../../chain/ports";
import type { Receipt } from "../../chain/receipts";
import { decodeWords, encodeCall, hashText, word } from "../../protocol/encoding";
import { sameAddress, ZERO_ADDRESS, ZERO_HASH } from "../../protocol/operations";
import { decodeRevert } from "../../protocol/revert";
import type { Outcome } from "../venue";
import type { AtlasAuction, AtlasBid } from "../venues/atlas/types";

const TURN_TOPIC = `0x${hashText("DirectTurn(address,uint256,uint256,uint256)")}`;
const TOO_LATE = encodeCall("TooLate(uint256)", 0);
/** What `runDirect` and the transaction take beside the strategy. */
const OVERHEAD_GAS = 150_000n;
/** For a bid that names no gas. */
const DEFAULT_STRATEGY_GAS = 1_500_000n;

/** The arguments of `runDirect`. `deadline` is in seconds. */
export interface DirectCall {
  data: string;
  toBuilder: bigint;
  toKey: bigint;
  deadline: number;
}

/** The data of a call to `runDirect`. */
export function directTurnData({ data, toBuilder, toKey, deadline }: DirectCall): string {
  const digits = data.slice(2);
  const tail = word(digits.length / 2) + digits.padEnd(Math.ceil(digits.length / 64) * 64, "0");
  return encodeCall("runDirect(bytes,uint256,uint256,uint256)", { tail }, toBuilder, toKey, deadline);
}

/** The gas limit of a transaction that runs a bid. */
export function gasLimitOf({ gas = DEFAULT_STRATEGY_GAS }: Pick<AtlasBid, "gas">): bigint {
  return gas + OVERHEAD_GAS;
}

/** A strategy's answer, checked. Undefined if it needs a loan, which only Atlas gives. */
export function readDirectBid(bid: AtlasBid): Pick<AtlasBid, "bidAmount" | "data" | "gas"> | undefined {
  if (bid?.value) return undefined;
  return {
    bidAmount: check(uint(), bid?.bidAmount, "The action's bidAmount"),
    data: check(bytes, bid.data, "The action's data"),
    gas: bid.gas === undefined ? undefined : check(uint(32), bid.gas, "The action's gas"),
  };
}

/** What a strategy is shown. All that only Atlas has is zero. */
export function auctionOutsideAtlas(
  fields: Pick<AtlasAuction, "auctionId" | "hints"> & { chainId: number; gasPrice: bigint },
): AtlasAuction {
  const { auctionId, hints, chainId, gasPrice } = fields;
  return {
    ...{ auctionId, hints, chainId: BigInt(chainId), userOpHash: ZERO_HASH, gas: 0n, deadline: 0n },
    ...{ from: ZERO_ADDRESS, to: ZERO_ADDRESS, dapp: ZERO_ADDRESS, control: ZERO_ADDRESS, bidToken: ZERO_ADDRESS },
    value: 0n,
    data: "0x",
    maxFeePerGas: gasPrice,
    maxCharge: (bid) => gasLimitOf(bid) * gasPrice,
  };
}

/** Refuses a solver that has no direct turns, or takes none from this key. */
export async function assertDirectTurns(rpc: Rpc, solver: string, key: string): Promise<void> {
  const data = directTurnData({ data: "0x", toBuilder: 0n, toKey: 0n, deadline: 0 });
  const answer = await call(rpc, { from: key, to: solver, data });
  if (answer.reverted && answer.data === TOO_LATE) return;
  if (decodeRevert(answer.data).name === "InvalidCaller") {
    const summary = `The solver at ${solver} refuses turns from ${key}.`;
    throw new AtlasError("INVALID_CONFIG", summary, `Have its owner call setBidder(${key}, true).`);
  }
  const remedy = "Check the address, and have the solver inherit hardhat-atlas/contracts/kit/DirectTurns.sol.";
  throw new AtlasError("INVALID_CONFIG", `${solver} is not a solver with runDirect.`, remedy);
}

/** What a mined turn did. The solver and its key count as one, and ether and WETH too. */
export function outcomeOfTurn(
  { hash, block, fee, succeeded, logs }: Receipt,
  solver: string,
  chainId: number,
): Outcome {
  const turn = logs.findLast(({ address, topics }) => topics[0] === TURN_TOPIC && sameAddress(address, solver));
  const [earned = 0n, toBuilder = 0n] = turn ? decodeWords(turn.data) : [];
  const realized = [{ chainId, token: ZERO_ADDRESS, amount: earned - toBuilder - fee }];
  const money = { hash, mined: { chainId, block }, realized, gas: fee };
  return succeeded ? { status: "won", ...money } : { status: "failed", cause: "reverted", ...money };
}
