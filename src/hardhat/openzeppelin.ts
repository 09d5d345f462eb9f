import { AtlasError } from "../base/errors";
import { installedVersion } from "./packages";

/**
 * The error to give for a build that failed over OpenZeppelin, if the project lacks version 5.
 * pnpm hides our copy from the project, and on Hardhat 2 the project's copy serves the base contracts too.
 */
export function openZeppelinError(root: string, failure: string): AtlasError | undefined {
  const version = installedVersion(root, "@openzeppelin/contracts");
  if (!failure.includes("@openzeppelin/contracts") || version?.startsWith("5.")) return undefined;
  return new AtlasError(
    "PACKAGE_MISSING",
    `Atlas's base contracts and the presets need @openzeppelin/contracts 5, and this project has ${version ?? "none"}.`,
    "Run npm install --save-dev @openzeppelin/contracts@5, or the same with your package manager.",
  );
}
