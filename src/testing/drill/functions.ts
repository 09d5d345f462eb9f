import type { Abi, AbiParameter } from "../../core/contract";
import { selectorOf } from "../../protocol/encoding";
import { signatureOf } from "../../protocol/revert";

/** A function of a contract. */
export interface ContractFunction {
  name: string;
  signature: string;
  selector: string;
  inputs: readonly AbiParameter[];
  /** Whether it cannot change state. */
  readsOnly: boolean;
}

/** The functions in an ABI. */
export function functionsOf(abi: Abi): ContractFunction[] {
  return abi
    .filter(({ type }) => type === "function")
    .map(({ name = "", inputs = [], stateMutability }) => {
      const signature = signatureOf({ name, inputs });
      const readsOnly = stateMutability === "view" || stateMutability === "pure";
      return { name, signature, selector: selectorOf(signature), inputs, readsOnly };
    });
}
