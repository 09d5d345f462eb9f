import type { RawLog } from "../../chain/receipts";
import { checksummed } from "../../protocol/encoding";
import { ZERO_ADDRESS } from "../../protocol/operations";
import { topicOf } from "./events";

/** A movement of a token. Mints and wraps come from the zero address, and burns and unwraps go to it. */
export interface Transfer {
  token: string;
  from: string;
  to: string;
  amount: bigint;
}

const TRANSFER = topicOf("Transfer(address,address,uint256)");
const DEPOSIT = topicOf("Deposit(address,uint256)");
const WITHDRAWAL = topicOf("Withdrawal(address,uint256)");
const WORD_LENGTH = 66;

/** The transfers among logs. An ERC-721's counts as one unit, as its `balanceOf` does. */
export function readTransfers(logs: readonly RawLog[]): Transfer[] {
  return logs.flatMap(({ address, topics, data }) => {
    const party = (index: number): string => checksummed(`0x${topics[index].slice(-40)}`);
    const move = (from: string, to: string): Transfer[] => [
      { token: checksummed(address), from, to, amount: data.length === WORD_LENGTH ? BigInt(data) : 1n },
    ];
    if (topics[0] === TRANSFER && topics.length >= 3) return move(party(1), party(2));
    if (topics[0] === DEPOSIT && topics.length === 2) return move(ZERO_ADDRESS, party(1));
    if (topics[0] === WITHDRAWAL && topics.length === 2) return move(party(1), ZERO_ADDRESS);
    return [];
  });
}
