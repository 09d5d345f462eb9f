import { dataSlice, getAddress, id, type Log, ZeroAddress } from "ethers";

/** A movement of a token. Mints and wraps come from the zero address, and burns and unwraps go to it. */
export interface Transfer {
  token: string;
  from: string;
  to: string;
  amount: bigint;
}

const TRANSFER = id("Transfer(address,address,uint256)");
const DEPOSIT = id("Deposit(address,uint256)");
const WITHDRAWAL = id("Withdrawal(address,uint256)");
const WORD_LENGTH = 66;

/** The transfers among logs. An ERC-721's counts as one unit, as its `balanceOf` does. */
export function readTransfers(logs: readonly Log[]): Transfer[] {
  return logs.flatMap(({ address, topics, data }) => {
    const party = (index: number): string => getAddress(dataSlice(topics[index], 12));
    const move = (from: string, to: string): Transfer[] => [
      { token: getAddress(address), from, to, amount: data.length === WORD_LENGTH ? BigInt(data) : 1n },
    ];
    if (topics[0] === TRANSFER && topics.length >= 3) return move(party(1), party(2));
    if (topics[0] === DEPOSIT && topics.length === 2) return move(ZeroAddress, party(1));
    if (topics[0] === WITHDRAWAL && topics.length === 2) return move(party(1), ZeroAddress);
    return [];
  });
}
