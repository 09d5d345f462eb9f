import { AtlasError, isAtlasError } from "../../base/errors";
import { echo } from "../../base/text";
import type { RecordFormat } from "../../service/record-format";

/** The lines of a file of books, which may be growing. */
export async function* readBooks<Entry extends { type: string }>(
  format: RecordFormat<Entry>,
  file: string,
): AsyncGenerator<Entry> {
  try {
    yield* format.read(file);
  } catch (cause) {
    if (isAtlasError(cause)) throw cause;
    const summary = `The books file ${echo(file, 300)} cannot be read (${(cause as NodeJS.ErrnoException).code}).`;
    throw new AtlasError("INVALID_ARGUMENT", summary, "Give the path of an auctioneer's or a solver's books.", {
      cause,
    });
  }
}

/** Whether a file begins as one of this format does, of any version. */
export async function hasFormat<Entry extends { type: string }>(
  format: RecordFormat<Entry>,
  file: string,
): Promise<boolean> {
  const lines = readBooks(format, file);
  try {
    await lines.next();
    return true;
  } catch (error) {
    if (isAtlasError(error) && error.summary.includes("does not begin as")) return false;
    throw error;
  } finally {
    await lines.return(undefined);
  }
}
