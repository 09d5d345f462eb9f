import type { NodeAccount, Rpc, TypedData } from "./ports";

const DOMAIN_FIELDS = [
  { name: "name", type: "string" },
  { name: "version", type: "string" },
  { name: "chainId", type: "uint256" },
  { name: "verifyingContract", type: "address" },
] as const;

/** An account that the node, or a Hardhat network's provider, signs for. `address` is checksummed. */
export function nodeAccount(rpc: Rpc, address: string): NodeAccount {
  return {
    kind: "node",
    address,
    signTypedData: (data) => rpc.request("eth_signTypedData_v4", [address, serializeTypedData(data)]),
  };
}

/** Typed data as the JSON that `eth_signTypedData_v4` takes. */
export function serializeTypedData({ domain, types, primaryType, message }: TypedData): string {
  const payload = {
    domain,
    types: { ...types, EIP712Domain: DOMAIN_FIELDS.filter(({ name }) => domain[name] !== undefined) },
    primaryType,
    // geth refuses a message with a field that its type lacks, such as an operation's signature.
    message: Object.fromEntries(types[primaryType].map(({ name }) => [name, message[name]])),
  };
  return JSON.stringify(payload, (_, value: unknown) => (typeof value === "bigint" ? `${value}` : value));
}
