import { execFileSync } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import path from "node:path";
import { AtlasError } from "../base/errors";
import { findPackage, installedVersion } from "./packages";

/** The path of a `soljson.js` of that version, from the project's own `solc` package or else from ours. */
export function findNpmSolc(root: string, wanted: string): string {
  const installed = [root, __dirname].flatMap((folder) => nearestSolc(folder) ?? []);
  const match = installed.find(({ version }) => version === wanted);
  if (match) return withoutInputLimit(match.soljson);

  const versions = [...new Set(installed.map(({ version }) => version))].join(" and ") || "none";
  throw new AtlasError(
    "SOLC_UNAVAILABLE",
    `The project needs Solidity ${wanted}, but atlas.npmSolc has only the installed solc packages: ${versions}.`,
    `Run npm install --save-dev --save-exact solc@${wanted}, use an installed version, or turn atlas.npmSolc off.`,
  );
}

const longVersions = new Map<string, string>();

/** A compiler's version with its commit, as in `0.8.28+commit.7893614a`. Block explorers need it to verify a contract. */
export function longVersionOf(soljson: string): string {
  // Only the compiler itself knows, and loading it here would keep its memory for the rest of the run.
  const ask = 'require(process.argv[1]).cwrap("solidity_version", "string", [])()';
  const version =
    longVersions.get(soljson) ??
    execFileSync(process.execPath, ["--print", ask, soljson], { encoding: "utf8" }).replace(/\.Emscripten.*/s, "");
  longVersions.set(soljson, version);
  return version;
}

/** Our soljson.js stands in front of our own `solc` package. It is there once the plugin is built. */
function withoutInputLimit(soljson: string): string {
  const [wrapper, own] = [path.join(__dirname, "soljson.js"), nearestSolc(__dirname)];
  return own && existsSync(wrapper) && realpathSync(own.soljson) === realpathSync(soljson) ? wrapper : soljson;
}

function nearestSolc(folder: string): { version: string; soljson: string } | undefined {
  const [place, version] = [findPackage(folder, "solc"), installedVersion(folder, "solc")];
  if (!place || !version) return undefined;
  // A compiler that was published twice has a suffix, as in 0.8.23-fixed.
  return { version: version.replace(/-.*/, ""), soljson: path.join(place, "soljson.js") };
}
