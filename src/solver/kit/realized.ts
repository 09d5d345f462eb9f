import { dataLength, getAddress, id, zeroPadValue, ZeroAddress } from "ethers";
import { net } from "./amounts";
import type { Amount } from "../intent";
import type { SubmissionReceipt } from "./submitter";

const TRANSFER = id("Transfer(address,address,uint256)");

/** What `accounts` together gained in ERC-20 tokens, less the fee. A receipt does not show native transfers. */
export function realizedAmounts(chainId: number, receipt: SubmissionReceipt, accounts: string[]): Amount[] {
  const ours = new Set(accounts.map((account) => zeroPadValue(account, 32)));
  const weight = (topic: string): bigint => (ours.has(topic.toLowerCase()) ? 1n : 0n);
  const transfers = receipt.logs
    // ERC-721 has the same signature, with a fourth topic.
    .filter(({ topics, data }) => topics[0] === TRANSFER && topics.length === 3 && dataLength(data) === 32)
    .map(({ address, topics, data }) => ({
      chainId,
      token: getAddress(address),
      amount: BigInt(data) * (weight(topics[2]) - weight(topics[1])),
    }));
  return net([...transfers, { chainId, token: ZeroAddress, amount: -receipt.fee }]);
}
