import { checksummed, hashText, word } from "../../protocol/encoding";
import { ZERO_ADDRESS } from "../../protocol/operations";
import { type CallFrame, lastingCalls, movesValue, undoneBy } from "../trace/frame";
import { framesOf } from "../trace/phases";
import type { ReceiptLog } from "../transaction";
import type { NetTransfer } from "../types";
import type { MetacallContext } from "./metacall-context";

const TRANSFER = `0x${hashText("Transfer(address,address,uint256)")}`;

/** The native and token transfers of the steps that were not undone, in order. */
export function transfersOf(metacall: MetacallContext): NetTransfer[] {
  const calls = stepCalls(metacall);
  const tokens = metacall.logs.flatMap(tokenTransfer);
  const ordered: NetTransfer[] = [];

  // A trace has no logs, so each is put at the next call to its token that names its amount.
  const places = placesOf(tokens, calls);
  let next = 0;
  for (const [place, call] of calls.entries()) {
    const { from, to, value: amount } = call;
    if (movesValue(call)) ordered.push({ token: ZERO_ADDRESS, from: checksummed(from), to: checksummed(to), amount });
    while (places[next] <= place) ordered.push(tokens[next++]);
  }
  return [...ordered, ...tokens.slice(next)];
}

function stepCalls({ phases }: MetacallContext): CallFrame[] {
  if (!phases?.allocate || undoneBy(phases.allocate) || phases.allocate.error) return [];
  return [phases.preOps, phases.user, ...phases.runs.flatMap(framesOf), phases.allocate]
    .filter((frame): frame is CallFrame => frame !== undefined && !frame.error && !undoneBy(frame))
    .flatMap((frame) => [frame, ...lastingCalls(frame)]);
}

function placesOf(tokens: NetTransfer[], calls: CallFrame[]): number[] {
  let last = -1;
  return tokens.map(({ token, amount }) => {
    const [address, digits] = [token.toLowerCase(), word(amount)];
    const found = calls.findIndex(
      ({ type, to, value, input }, place) =>
        place > last && to === address && type === "CALL" && (value === amount || input.includes(digits)),
    );
    return (last = Math.max(last, found));
  });
}

// ERC-721 has the same signature, with a third topic and no data.
function tokenTransfer({ address, topics, data }: ReceiptLog): NetTransfer[] {
  if (topics[0] !== TRANSFER || topics.length !== 3 || data.length !== 66) return [];
  const [from, to] = topics.slice(1).map((topic) => checksummed(`0x${topic.slice(-40)}`));
  return [{ token: address, from, to, amount: BigInt(data) }];
}

/** Adds up the transfers of one token between the same two accounts, and leaves out the empty ones. */
export function mergeTransfers(transfers: NetTransfer[]): NetTransfer[] {
  const merged = new Map<string, NetTransfer>();
  for (const transfer of transfers.filter(({ from, to, amount }) => from !== to && amount > 0n)) {
    const key = transfer.token + transfer.from + transfer.to;
    merged.set(key, { ...transfer, amount: transfer.amount + (merged.get(key)?.amount ?? 0n) });
  }
  return [...merged.values()];
}
