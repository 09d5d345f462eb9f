import path from "node:path";

/** The path of a file that ships in the package, whether this code runs from src/ or from dist/. */
export function packageFile(...parts: string[]): string {
  return path.join(path.dirname(require.resolve("hardhat-atlas/package.json")), ...parts);
}
