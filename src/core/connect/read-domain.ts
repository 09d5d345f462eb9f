import { call } from "../../chain/call";
import type { Rpc } from "../../chain/ports";
import { decodeAddress, decodeString, decodeWords, encodeCall } from "../../protocol/encoding";
import type { AtlasDomain } from "../../protocol/hashes";

/** A verification contract's EIP-712 domain, or undefined if it does not answer `eip712Domain()`. */
export async function readDomain(rpc: Rpc, verification: string): Promise<AtlasDomain | undefined> {
  const { reverted, data } = await call(rpc, { to: verification, data: encodeCall("eip712Domain()") });
  const [, , , chainId, contract] = reverted ? [] : decodeWords(data);
  const [name, version, verifyingContract] = [decodeString(data, 1), decodeString(data, 2), decodeAddress(contract)];
  if (name === undefined || version === undefined || !verifyingContract) return undefined;
  return Object.freeze({ name, version, chainId, verifyingContract });
}
