import { keccak256 } from "ox/Hash";
import { fromString } from "ox/Hex";

/** A function's selector as the syntax tree has it, with no `0x`. */
export function selectorOf(signature: string): string {
  return keccak256(fromString(signature)).slice(2, 10);
}

/** The functions of tokens and of Atlas whose behaviour the checker knows, whatever interface declares them. */
export const SELECTORS = {
  transfer: selectorOf("transfer(address,uint256)"),
  transferFrom: selectorOf("transferFrom(address,address,uint256)"),
  approve: selectorOf("approve(address,uint256)"),
  increaseAllowance: selectorOf("increaseAllowance(address,uint256)"),
  balanceOf: selectorOf("balanceOf(address)"),
  deposit: selectorOf("deposit()"),
  isValidSignature: selectorOf("isValidSignature(bytes32,bytes)"),
  lock: selectorOf("lock()"),
  getControl: selectorOf("getControl()"),
  getExecutionEnvironment: selectorOf("getExecutionEnvironment(address,address)"),
  createExecutionEnvironment: selectorOf("createExecutionEnvironment(address,address)"),
  transferUserERC20: selectorOf("transferUserERC20(address,address,uint256,address,address)"),
  transferDAppERC20: selectorOf("transferDAppERC20(address,address,uint256,address,address)"),
} as const;
