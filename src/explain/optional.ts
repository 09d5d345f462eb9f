/** The answer to a read that only adds detail, or undefined: nodes prune old state, and contracts may revert. */
export function optional<Value>(read: Promise<Value>): Promise<Value | undefined> {
  return read.catch(() => undefined);
}
