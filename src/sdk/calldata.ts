// The calls that every metacall makes, encoded without ethers' general coders. See protocol/encoding.ts.
import type { BlockTag, Provider } from "ethers";
import { IAtlas__factory, IAtlasVerification__factory, IDAppControl__factory } from "../generated";
import { tupleWords, word, type Words } from "../protocol/encoding";
import { AtlasError } from "../base/errors";
import { operationWords, solverListWords } from "../protocol/hashes";
import type { Bundle, UserOperation } from "../protocol/operations";
import { tryCall } from "./chain";

const ATLAS = IAtlas__factory.createInterface();
const METACALL = ATLAS.getFunction("metacall").selector;
const BALANCES = {
  bonded: ATLAS.getFunction("balanceOfBonded").selector,
  unbonding: ATLAS.getFunction("balanceOfUnbonding").selector,
};
const NEXT_NONCE = IAtlasVerification__factory.createInterface().getFunction("getUserNextNonce").selector;
const DAPP_CONFIG = IDAppControl__factory.createInterface().getFunction("getDAppConfig").selector;

/** `Atlas.metacall`. */
export function metacallData({ userOp, solverOps, dAppOp }: Bundle, gasRefundBeneficiary: string): string {
  const tails = [
    operationWords("UserOperation", userOp),
    solverListWords(solverOps),
    operationWords("DAppOperation", dAppOp),
  ];
  return METACALL + tupleWords([...tails.map((tail) => ({ tail })), word(gasRefundBeneficiary)]);
}

/** `Atlas.balanceOfBonded` or `balanceOfUnbonding`. */
export function balanceData(kind: keyof typeof BALANCES, account: string): string {
  return BALANCES[kind] + word(account);
}

/** `AtlasVerification.getUserNextNonce`. */
export function nextNonceData(user: string, sequential: boolean): string {
  return NEXT_NONCE + word(user) + word(Number(sequential));
}

/** `DAppControl.getDAppConfig`. */
export function dAppConfigData(userOp: UserOperation): string {
  return DAPP_CONFIG + tupleWords([{ tail: operationWords("UserOperation", userOp) }]);
}

/** The words that a call returns. There are none if it reverts. */
export async function readWords(provider: Provider, to: string, data: string, blockTag?: BlockTag): Promise<Words[]> {
  const answer = await tryCall(provider, { to, data, blockTag });
  return (answer.reverted ? undefined : answer.data.slice(2).match(/.{64}/g)) ?? [];
}

/** The number that one of Atlas's getters returns. */
export async function readNumber(provider: Provider, to: string, data: string, blockTag?: BlockTag): Promise<bigint> {
  const answer = await provider.call({ to, data, blockTag });
  if (answer.length === 66) return BigInt(answer);
  throw new AtlasError(
    "ATLAS_NOT_FOUND",
    `Atlas's contract at ${to} gave no answer.`,
    "Check the network. Reverting to a snapshot removes what was deployed after it.",
  );
}
