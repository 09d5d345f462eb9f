import { isRpcError, isTransient } from "../chain/errors";

/**
 * The answer to a read that only adds detail, or undefined: nodes prune old state, and contracts may revert.
 * A node that is down or over its limit still throws, since a report that was written around that could be wrong.
 */
export function optional<Value>(read: Promise<Value>): Promise<Value | undefined> {
  return read.catch((error: unknown) => {
    if (isRpcError(error) && isTransient(error)) throw error;
    return undefined;
  });
}
