import { SourceText } from "../source-text";
import { olderCode } from "./older-code";

/** An error or a warning of the compiler, as its standard JSON has it. */
export interface CompilerMessage {
  severity: string;
  message: string;
  formattedMessage?: string;
  sourceLocation?: { file: string; start: number; end: number };
}

/** The compiler's messages, where each error that comes of code for an older Atlas ends with the change to make. */
export function withHints<Message extends CompilerMessage>(
  messages: readonly Message[],
  sources: Record<string, { content?: string } | undefined>,
): Message[] {
  const unused = new Map<string, ReturnType<typeof olderCode>>();
  return messages.map((error) => {
    if (error.severity !== "error" || !error.sourceLocation) return error;
    const { file, start } = error.sourceLocation;
    const candidates = unused.get(file) ?? olderCode(new SourceText(sources[file]?.content ?? "").code);
    // One mistake can cause several errors, and its hint is given with the first.
    const hints = candidates.filter(
      (hint) => hint.start <= start && start < hint.end && hint.error.test(error.message),
    );
    unused.set(
      file,
      candidates.filter((hint) => !hints.includes(hint)),
    );
    if (hints.length === 0) return error;
    const lines = hints.map(({ cause, change }) => `Hint from hardhat-atlas: ${cause}\n  ${change}`);
    return {
      ...error,
      formattedMessage: `${(error.formattedMessage ?? error.message).trimEnd()}\n${lines.join("\n")}\n\n`,
    };
  });
}
