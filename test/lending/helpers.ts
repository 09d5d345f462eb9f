import { impersonateAccount, setBalance } from "@nomicfoundation/hardhat-network-helpers";
import { type AddressLike, type BaseContract, type Contract, MaxUint256, parseEther } from "ethers";
import { ethers } from "hardhat";
import type { Liquidation, LiquidationRefusal } from "../../src/markets";
import type { TestToken } from "../../src/testing";

export const RUNS = process.env.FULL_TESTS === "1" ? 10 : 1;

/** A price with 8 decimals. */
export const usd = (dollars: number) => BigInt(Math.round(dollars * 1e8));
export const usdc = (dollars: number) => BigInt(Math.round(dollars * 1e6));
export const lower = (contract: { target: unknown } | string) =>
  String(typeof contract === "string" ? contract : contract.target).toLowerCase();

/** Asserts nothing itself, but throws on a refusal. */
export function accepted(result: Liquidation | LiquidationRefusal): Liquidation {
  if ("refused" in result) throw new Error(`Refused: ${result.refused}`);
  return result;
}

/** Gives the contract's signer more of a test token than any position owes, and approves `spender`. */
export async function stock(token: TestToken, spender: AddressLike) {
  await token.mint((await ethers.getSigners())[0], 10n ** 30n);
  await token.approve(spender, MaxUint256);
}

/** A contract that sends as an account whose key the test does not have. */
export async function sendingAs(contract: BaseContract, account: string) {
  await impersonateAccount(account);
  await setBalance(account, parseEther("100"));
  return contract.connect(await ethers.getSigner(account)) as Contract;
}

/** The arguments of each event of this name that a transaction logged. */
export async function eventsOf(contract: Contract, sent: Promise<{ wait(): Promise<unknown> }>, name: string) {
  const { logs } = (await (await sent).wait()) as { logs: { topics: string[]; data: string }[] };
  return logs.flatMap((log) => {
    const parsed = contract.interface.parseLog(log);
    return parsed?.name === name ? [parsed.args] : [];
  });
}
