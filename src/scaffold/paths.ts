import path from "node:path";
import { AtlasError } from "../base/errors";
import { echo } from "../base/text";
import type { ProjectLayout } from "./layout";

const MAX_LENGTH = 200;
// The name goes into import statements. Hardhat skips node_modules, and test runners skip hidden folders.
const FOLDER_NAME = /^(?!node_modules$)\w([\w .-]*[\w-])?$/i;

/** The path from a folder to a file, with forward slashes. */
export function relativePath(from: string, to: string): string {
  return path.relative(from, to).split(path.sep).join("/");
}

/** The same, as an import statement spells it. */
export function importPath(from: string, to: string): string {
  const relative = relativePath(from, to);
  return /^\.\.(\/|$)/.test(relative) ? relative : `./${relative}`;
}

/** `--dir`, as a path inside the source and test folders. It may start with the source folder's own path. */
export function parseSubfolder(typed: string | undefined, { root, sources }: ProjectLayout): string {
  if (typed === undefined) return "";
  const parts = typed
    .trim()
    .split(/[/\\]/)
    .filter((part) => part !== "" && part !== ".");
  if (typed.length > MAX_LENGTH || /^\s*([/\\]|$)/.test(typed) || !parts.every((part) => FOLDER_NAME.test(part))) {
    throw new AtlasError(
      "INVALID_ARGUMENT",
      `--dir cannot be "${echo(typed)}".`,
      `Name a subfolder of the source and test folders, such as atlas/modules: up to ${MAX_LENGTH} ASCII letters, digits, "_", "-" and inner dots or spaces.`,
    );
  }
  const own = relativePath(root, sources).split("/");
  return path.join(...parts.slice(own.every((part, index) => part === parts[index]) ? own.length : 0));
}
