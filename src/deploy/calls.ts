/** A call of a contract, before it has a sender. */
export interface RawCall {
  to: string;
  data: string;
  value?: bigint;
}

/** A transaction for another account to send, in the fields that a multisig asks for. */
export interface PreparedCall extends Required<RawCall> {
  description: string;
  from: string;
}

/** Describes a transaction that `from` has to send. */
export function prepareCall(description: string, from: string, { to, data, value = 0n }: RawCall): PreparedCall {
  return { description, from, to, value, data };
}
