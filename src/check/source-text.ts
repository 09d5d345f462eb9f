const COMMENT_OR_STRING = /\/\/[^\r\n]*|\/\*[^]*?(?:\*\/|$)|"(?:[^"\\\r\n]|\\[^])*"|'(?:[^'\\\r\n]|\\[^])*'/g;

/** A Solidity file, indexed in UTF-8 bytes as the compiler's locations are. */
export class SourceText {
  /** The file with its comments and strings blanked out, and every offset kept. */
  readonly code: string;
  readonly comments: { start: number; text: string }[] = [];
  private readonly lineStarts: number[];

  constructor(content: string) {
    const bytes = Buffer.from(content).toString("latin1");
    this.lineStarts = [0, ...[...bytes.matchAll(/\r\n?|\n/g)].map((end) => end.index + end[0].length)];
    this.code = bytes.replace(COMMENT_OR_STRING, (text: string, start: number) => {
      if (!text.startsWith("/")) return '"'.repeat(text.length);
      this.comments.push({ start, text });
      return " ".repeat(text.length);
    });
  }

  /** The line of a byte, counted from 1. */
  lineAt(offset: number): number {
    return this.lineStarts.findLastIndex((start) => start <= offset) + 1;
  }

  /** The line of the first code at or after a byte. */
  nextCodeLine(offset: number): number {
    return this.lineAt(offset + Math.max(0, this.code.slice(offset).search(/\S/)));
  }
}
