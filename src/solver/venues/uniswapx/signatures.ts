import {
  AbiCoder,
  concat,
  dataLength,
  dataSlice,
  id,
  keccak256,
  N,
  recoverAddress,
  toBeHex,
  TypedDataEncoder,
} from "ethers";
import { FORMATS } from "./formats";
import type { DutchOrder } from "./types";

const PERMITTED = [
  { name: "token", type: "address" },
  { name: "amount", type: "uint256" },
];

/** The signer as the EVM finds it, from 65 bytes or the 64 of ERC-2098. Unlike ethers it takes any `s`, and only 27 or 28. */
export function ecrecover(digest: string, signature: string): string | undefined {
  const length = dataLength(signature);
  if (length !== 64 && length !== 65) return undefined;
  const word = BigInt(dataSlice(signature, 32, 64));
  const [s, v] =
    length === 64 ? [BigInt.asUintN(255, word), 27 + Number(word >> 255n)] : [word, Number(dataSlice(signature, 64))];
  if (v !== 27 && v !== 28) return undefined;
  try {
    const low = s > N / 2n ? { s: toBeHex(N - s, 32), v: 55 - v } : { s: toBeHex(s, 32), v };
    return recoverAddress(digest, { r: dataSlice(signature, 0, 32), ...low });
  } catch {
    return undefined;
  }
}

/** What the swapper signs: a Permit2 transfer of the largest input to the reactor, with the order as its witness. */
export function permitDigest(order: DutchOrder, chainId: number, permit2: string): string {
  const { witness, types } = FORMATS[order.type];
  const encoder = TypedDataEncoder.from({
    PermitWitnessTransferFrom: [
      { name: "permitted", type: "TokenPermissions" },
      { name: "spender", type: "address" },
      { name: "nonce", type: "uint256" },
      { name: "deadline", type: "uint256" },
      { name: "witness", type: witness },
    ],
    TokenPermissions: PERMITTED,
    ...types,
  });
  const permitted = encoder.hashStruct("TokenPermissions", { token: order.input.token, amount: order.input.end });
  // The witness is at hand as its hash, which the encoder cannot take.
  const permit = AbiCoder.defaultAbiCoder().encode(
    ["bytes32", "bytes32", "address", "uint256", "uint256", "bytes32"],
    [id(encoder.encodeType(encoder.primaryType)), permitted, order.reactor, order.nonce, order.deadline, order.hash],
  );
  const domain = TypedDataEncoder.hashDomain({ name: "Permit2", chainId, verifyingContract: permit2 });
  return keccak256(concat(["0x1901", domain, keccak256(permit)]));
}
