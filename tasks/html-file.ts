import { writeFileSync } from "node:fs";
import path from "node:path";
import { AtlasError } from "../src/base/errors";
import { echo } from "../src/base/text";

/** `--html`, for every task that can write a page. */
export const HTML_OPTION = {
  kind: "option",
  description: "Also write it to this file, as one self-contained page",
} as const;

/** Refuses a name that does not end in .html, since a slip would overwrite a source file. */
export function checkPageName(name: string | undefined, example: string): void {
  if (name === undefined || /\.html?$/i.test(name)) return;
  throw new AtlasError("INVALID_ARGUMENT", "--html needs a file name that ends in .html.", `Try --html ${example}.`);
}

/** Writes a page, and gives its whole path. */
export function writePage(name: string, page: string): string {
  const file = path.resolve(name);
  try {
    writeFileSync(file, page);
    return file;
  } catch (error) {
    const summary = `Could not write ${echo(file, 300)}: ${(error as NodeJS.ErrnoException).code}.`;
    const remedy = "Give --html a file in a folder that exists and that you may write to.";
    throw new AtlasError("WRITE_FAILED", summary, remedy);
  }
}
