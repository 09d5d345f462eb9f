import { isAtlasError } from "../base/errors";
import { isRpcError } from "../chain/errors";

/** What an unknown contract answers, or undefined if it reverts or returns nonsense. A node's failure still throws. */
export async function ask<Value>(read: Promise<Value>): Promise<Value | undefined> {
  try {
    return await read;
  } catch (error) {
    if (isAtlasError(error) && !isRpcError(error, "revert")) throw error;
    return undefined;
  }
}
