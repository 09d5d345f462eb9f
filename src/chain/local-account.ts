import { fromPublicKey } from "ox/Address";
import { keccak256 } from "ox/Hash";
import { getPublicKey, sign } from "ox/Secp256k1";
import { type Signature, toHex } from "ox/Signature";
import * as Eip1559 from "ox/TxEnvelopeEip1559";
import * as Legacy from "ox/TxEnvelopeLegacy";
import type { KeyAccount, UnsignedTx } from "./ports";

type Hex = `0x${string}`;

/** An account whose key this process has. */
export interface LocalAccount extends KeyAccount {
  readonly privateKey: Hex;
  signDigest(digest: string): string;
}

/** The account of a private key, which signs with no client library. */
export function localAccount(privateKey: Hex): LocalAccount {
  const signHash = (hash: string): Signature => sign({ payload: hash as Hex, privateKey, extraEntropy: false });
  const signDigest = (digest: string): string => toHex(signHash(digest));
  return {
    kind: "key",
    address: fromPublicKey(getPublicKey({ privateKey }), { checksum: true }),
    privateKey,
    signDigest,
    signTypedData: async (data) => signDigest((await import("ox/TypedData")).getSignPayload(data as never)),
    signTransaction: (unsigned) => Promise.resolve(serialize(unsigned, signHash(keccak256(serialize(unsigned))))),
  };
}

function serialize({ chainId, nonce, to, data, value, gasLimit, fees }: UnsignedTx, signature?: Signature): Hex {
  const common = { chainId, nonce: BigInt(nonce), to: to as Hex, data: data as Hex, value, gas: gasLimit };
  if (fees.tip === undefined) return Legacy.serialize({ ...common, gasPrice: fees.max }, { signature });
  return Eip1559.serialize({ ...common, maxFeePerGas: fees.max, maxPriorityFeePerGas: fees.tip }, { signature });
}
