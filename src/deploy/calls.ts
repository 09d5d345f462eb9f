import type { ContractTransaction } from "ethers";

/** A transaction for another account to send, in the fields that a multisig asks for. */
export interface PreparedCall {
  description: string;
  from: string;
  to: string;
  value: bigint;
  data: string;
}

/** Describes a transaction that `from` has to send. */
export function prepareCall(description: string, from: string, { to, data, value }: ContractTransaction): PreparedCall {
  return { description, from, to, value: value ?? 0n, data };
}
