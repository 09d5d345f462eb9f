import { type Signer, toQuantity, type TransactionRequest, type TransactionResponse } from "ethers";
import type { DevProvider } from "./accounts";
import type { SignerLike } from "./hardhat-types";

const DOMAIN_FIELDS = [
  { name: "name", type: "string" },
  { name: "version", type: "string" },
  { name: "chainId", type: "uint256" },
  { name: "verifyingContract", type: "address" },
];

/**
 * A Hardhat account, cut down to the two requests that a metacall makes of it. Hardhat's signer sends the same ones, but
 * first checks and copies them for longer than the metacall runs. Any other signer is returned as it is.
 */
export function directSigner(signer: SignerLike): Signer {
  if (signer.constructor.name !== "HardhatEthersSigner") return signer as Signer;
  const { address: from, provider } = signer as unknown as { address: string; provider: DevProvider };
  const direct: Pick<Signer, "provider" | "getAddress" | "signTypedData" | "sendTransaction"> = {
    provider,
    getAddress: () => Promise.resolve(from),
    signTypedData(domain, types, operation: Record<string, unknown>) {
      const [primaryType] = Object.keys(types);
      const message = Object.fromEntries(types[primaryType].map(({ name }) => [name, operation[name]]));
      const payload = { domain, types: { ...types, EIP712Domain: DOMAIN_FIELDS }, primaryType, message };
      const text = JSON.stringify(payload, (_, value: unknown) => (typeof value === "bigint" ? `${value}` : value));
      return provider.send("eth_signTypedData_v4", [from, text]) as Promise<string>;
    },
    async sendTransaction({ to, data, value, gasLimit, gasPrice }: TransactionRequest) {
      const [amount, gas, price] = [value, gasLimit, gasPrice].map((number) => toQuantity(number!));
      const hash = (await provider.send("eth_sendTransaction", [
        { from, to, data, value: amount, gas, gasPrice: price },
      ])) as string;
      return { hash, wait: async () => (await provider.getTransaction(hash))!.wait() } as TransactionResponse;
    },
  };
  return direct as Signer;
}
