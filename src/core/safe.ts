// A Safe takes no plain signature of a digest. Its owners sign a `SafeMessage` that holds it, in the order of their addresses.
import { AtlasError } from "../base/errors";
import { decodeAddress, encodeCall, hashText, hashWords, word } from "../protocol/encoding";
import type { SigningAccount } from "./actions/sign";
import type { CoreContext } from "./context";
import { readWords } from "./read";

const ECRECOVER = "0x0000000000000000000000000000000000000001";
const TYPES = { SafeMessage: [{ name: "message", type: "bytes" }] };

/** A Safe of release 1.3 or later. */
export interface Safe {
  address: string;
  owners: string[];
  separator: string;
}

/** The Safe at an address, or undefined if the contract there is something else. */
export async function readSafe({ rpc, domain }: CoreContext, address: string): Promise<Safe | undefined> {
  const [[reported], owners] = await Promise.all(
    ["domainSeparator()", "getOwners()"].map((getter) => readWords(rpc, address, encodeCall(getter))),
  );
  const typeHash = hashText("EIP712Domain(uint256 chainId,address verifyingContract)");
  const separator = hashWords(typeHash + word(domain.chainId) + word(address));
  if (reported !== BigInt(`0x${separator}`) || owners.length < 3) return undefined;
  return { address, owners: owners.slice(2).map((owner) => decodeAddress(owner) ?? ""), separator };
}

/** A Safe's signature of a digest: those of `signers`, and those in `earlier` that other owners made of the same digest. */
export async function signForSafe(
  context: CoreContext,
  safe: Safe,
  digest: string,
  signers: readonly SigningAccount[],
  earlier: string,
): Promise<string> {
  const outsider = signers.find(({ address }) => !safe.owners.includes(address));
  if (outsider) {
    throw new AtlasError(
      "WRONG_SIGNER",
      `${outsider.address} is not an owner of the Safe at ${safe.address}.`,
      `Sign with its owners: ${safe.owners.join(", ")}.`,
    );
  }
  const struct = hashWords(hashText("SafeMessage(bytes message)") + hashWords(digest.slice(2)));
  const hash = hashWords(`1901${safe.separator}${struct}`);
  const signatures = new Map<string, string>();
  for (const part of earlier.slice(2).match(/.{130}/g) ?? []) {
    const [signer] = await readWords(
      context.rpc,
      ECRECOVER,
      `0x${hash}${word(`0x${part.slice(128)}`)}${part.slice(0, 128)}`,
    );
    const owner = decodeAddress(signer);
    if (owner && safe.owners.includes(owner)) signatures.set(owner, part);
  }
  const domain = { chainId: context.domain.chainId, verifyingContract: safe.address };
  for (const signer of signers) {
    const signature = await signer.signTypedData({
      domain,
      types: TYPES,
      primaryType: "SafeMessage",
      message: { message: digest },
    });
    // Some wallets give a v of 0 or 1, which to a Safe mean other kinds of signature.
    const v = Number(`0x${signature.slice(130)}`);
    signatures.set(signer.address, signature.slice(2, 130) + (v < 27 ? v + 27 : v).toString(16));
  }
  const ordered = [...signatures].sort(([a], [b]) => Number(BigInt(a) - BigInt(b)));
  return `0x${ordered.map(([, signature]) => signature).join("")}`;
}
