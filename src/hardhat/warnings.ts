interface CompilerWarning {
  errorCode?: string;
  sourceLocation?: { file: string };
}

const TRANSIENT_STORAGE = "2394";

/**
 * The compiler's messages, less its reminder to clear transient storage where that is about the objective bases, which
 * do clear it. The compiler gives it for any `tstore`, and has no way to turn it off.
 */
export function withoutSettledWarnings<Item extends CompilerWarning>(messages: Item[]): Item[] {
  return messages.filter(
    ({ errorCode, sourceLocation }) =>
      errorCode !== TRANSIENT_STORAGE || !sourceLocation?.file.endsWith("/objective/RunStore.sol"),
  );
}
