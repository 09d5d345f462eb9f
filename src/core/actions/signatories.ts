import { decodeAddress, encodeCall } from "../../protocol/encoding";
import type { BuildContext } from "../context";
import { readAtlasWords } from "../read";

/** The accounts that may sign a module's dApp operations. There are none if the module is not enabled. */
export async function readSignatories({ rpc, addresses }: BuildContext, module: string): Promise<string[]> {
  const words = await readAtlasWords(rpc, addresses.verification, encodeCall("dAppSignatories(address)", module));
  // The list follows its offset and its length.
  return words.slice(2).flatMap((value) => decodeAddress(value) ?? []);
}
