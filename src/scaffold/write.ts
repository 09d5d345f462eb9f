import { existsSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { AtlasError } from "../base/errors";
import { messageOf } from "../base/text";

type Files = readonly { path: string; text: string }[];

/** Refuses to replace a folder, or a file without `force`. Messages name them from `root`. */
export function checkWritable(root: string, files: Files, force: boolean): void {
  const existing = files.filter((file) => existsSync(file.path));
  const folders = existing.filter((file) => statSync(file.path).isDirectory());
  if (folders.length > 0) {
    const summary = `A folder is in the way: ${list(root, folders)}.`;
    throw new AtlasError("FILE_EXISTS", summary, "Move it, or choose another name.");
  }
  if (existing.length > 0 && !force) {
    const remedy = "Choose another name, or pass --force to replace what is there.";
    throw new AtlasError("FILE_EXISTS", `The project already has ${list(root, existing)}.`, remedy);
  }
}

/** Writes all of the files, or none of them. */
export function writeAll(root: string, files: Files): void {
  // Every file is written under a temporary name first, so that a failure replaces nothing.
  const draftOf = (file: Files[number]): string => `${file.path}.${process.pid}.tmp`;
  try {
    for (const file of files) {
      mkdirSync(path.dirname(file.path), { recursive: true });
      writeFileSync(draftOf(file), file.text);
    }
    for (const file of files) renameSync(draftOf(file), file.path);
  } catch (cause) {
    for (const draft of files.map(draftOf).filter(existsSync)) rmSync(draft);
    const summary = `Could not write ${list(root, files)}: ${messageOf(cause)}.`;
    const remedy = "Check that the project's source and test paths are folders that you may write to.";
    throw new AtlasError("WRITE_FAILED", summary, remedy, { cause });
  }
}

function list(root: string, files: Files): string {
  return files.map((file) => path.relative(root, file.path)).join(" and ");
}
