import { existsSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { AtlasError } from "../protocol/errors";

/** Writes all of the files, given as text by absolute path, or none of them. Messages name them from `root`. */
export function writeAll(root: string, files: Map<string, string>, force: boolean): void {
  const list = (paths: string[]): string => paths.map((file) => path.relative(root, file)).join(" and ");
  const existing = [...files.keys()].filter(existsSync);
  const folders = existing.filter((file) => statSync(file).isDirectory());
  if (folders.length > 0) {
    throw new AtlasError(
      "FILE_EXISTS",
      `A folder is in the way: ${list(folders)}.`,
      "Move it, or choose another name.",
    );
  }
  if (existing.length > 0 && !force) {
    const remedy = "Choose another name, or pass --force to replace what is there.";
    throw new AtlasError("FILE_EXISTS", `The project already has ${list(existing)}.`, remedy);
  }

  // Whatever can go wrong does so while the drafts are written, before any file is replaced.
  const draftOf = (file: string): string => `${file}.${process.pid}.tmp`;
  try {
    for (const [file, text] of files) {
      mkdirSync(path.dirname(file), { recursive: true });
      writeFileSync(draftOf(file), text);
    }
    for (const file of files.keys()) renameSync(draftOf(file), file);
  } catch (cause) {
    for (const draft of [...files.keys()].map(draftOf).filter(existsSync)) rmSync(draft);
    const summary = `Could not write ${list([...files.keys()])}: ${(cause as Error).message}.`;
    const remedy = "Check that the project's source and test paths are folders that you may write to.";
    throw new AtlasError("WRITE_FAILED", summary, remedy, { cause });
  }
}
