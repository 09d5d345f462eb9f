import type { TransactionReceipt } from "ethers";
import { decodeRevert } from "../../src/protocol/revert";
import { Trier__factory } from "../../typechain-types";

const TRIER = Trier__factory.createInterface();

/** What each of a `Trier`'s calls came to: its return data, or the name of its error. */
export function answersIn(receipt: TransactionReceipt | null) {
  return receipt!.logs
    .flatMap((log) => TRIER.parseLog(log) ?? [])
    .map(({ args: { ok, answer } }) => (ok ? answer : decodeRevert(answer).name));
}
