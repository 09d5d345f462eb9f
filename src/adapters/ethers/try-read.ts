import { classify } from "../../chain/classify";
import { isRpcError } from "../../chain/errors";

/** The value of a typed read, or undefined if the contract reverts or answers in another shape. A node's failure throws. */
export async function tryRead<Value>(read: Promise<Value>): Promise<Value | undefined> {
  try {
    return await read;
  } catch (error) {
    const { code, value } = error as { code?: string; value?: unknown };
    // ethers also reports a refused batch as BAD_DATA, but then with the node's answer in place of hex.
    if (code === "BAD_DATA" && typeof value === "string") return undefined;
    // A word that is out of its type's range gives a plain Error.
    if (error instanceof Error && error.message.startsWith("deferred error during ABI decoding")) return undefined;
    if ((isRpcError(error) ? error : classify(error, "eth_call")).kind === "revert") return undefined;
    throw error;
  }
}
