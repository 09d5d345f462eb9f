const warned = new Set<string>();

/** Emits an `AtlasWarning`, unless one with this key was emitted before. The key is the message by default. */
export function warnOnce(message: string, key: string = message): void {
  if (warned.has(key)) return;
  warned.add(key);
  if (typeof globalThis.process?.emitWarning === "function") process.emitWarning(message, "AtlasWarning");
  // eslint-disable-next-line no-console -- A browser has no process warnings.
  else console.warn(`AtlasWarning: ${message}`);
}
