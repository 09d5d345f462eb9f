// Apart from hashes.ts, since the curve is large and a page that only signs does not need it.
import { recoverAddress } from "ox/Secp256k1";
import { checksummed, hashText } from "./encoding";

const HALF_ORDER = 0x7fffffffffffffffffffffffffffffff5d576e7357a4501ddfe92f46681b20a0n;

/** Who signed a digest, if the signature has the only form that Atlas takes: 65 bytes, a low s, and a v of 27 or 28. */
export function recoverSigner(digest: string, signature: string): string | undefined {
  if (!/^0x[\da-f]{128}1[bc]$/i.test(signature)) return undefined;
  return recover(digest, signature, Number(`0x${signature.slice(130)}`) - 27);
}

/** Who signed a text with EIP-191. As in client libraries, v may be 0 or 1, and the signature compact (EIP-2098). */
export function recoverMessageSigner(text: string, signature: string): string | undefined {
  const digest = `0x${hashText(`\x19Ethereum Signed Message:\n${new TextEncoder().encode(text).length}${text}`)}`;
  if (/^0x[\da-f]{128}(0[01]|1[bc])$/i.test(signature)) {
    return recover(digest, signature, Number(`0x${signature.slice(130)}`) % 27);
  }
  if (!/^0x[\da-f]{128}$/i.test(signature)) return undefined;
  const packed = BigInt(`0x${signature.slice(66)}`);
  const s = BigInt.asUintN(255, packed).toString(16).padStart(64, "0");
  return recover(digest, signature.slice(0, 66) + s, Number(packed >> 255n));
}

function recover(digest: string, signature: string, yParity: number): string | undefined {
  const [r, s] = [BigInt(signature.slice(0, 66)), BigInt(`0x${signature.slice(66, 130)}`)];
  if (s > HALF_ORDER) return undefined;
  try {
    return checksummed(recoverAddress({ payload: digest as `0x${string}`, signature: { r, s, yParity } }));
  } catch {
    return undefined;
  }
}
