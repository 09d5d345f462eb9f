import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import type { JsonFragment } from "ethers";
import { REAL_CACHE, realPath } from "./real";

const load = createRequire(__filename);
const IMPORT = /^\s*import\s[^;"']*["']([^"']+)["']/gm;

export interface Compiled {
  abi: JsonFragment[];
  bytecode: string;
  deployedBytecode: string;
}

export interface CompileRealOptions {
  /** The compiler's package. Default: `solc`. */
  solc?: string;
  /** Default: Cancun, with the optimizer off, which compiles several times faster. */
  settings?: object;
  /** The file of an import, where it is not in the package that it names. */
  resolve?: (source: string) => string | undefined;
}

/**
 * Compiles contracts from other projects' sources, and keeps the result until a source or a setting changes.
 * @param wanted For each contract's name, its file as an import names it. Only these get bytecode, so name few.
 */
export function compileReal<Name extends string>(
  wanted: Record<Name, string>,
  { solc = "solc", settings = { evmVersion: "cancun" }, resolve }: CompileRealOptions = {},
): Record<Name, Compiled> {
  const entries = Object.entries<string>(wanted);
  const outputSelection: Record<string, Record<string, string[]>> = {};
  for (const [name, file] of entries) {
    (outputSelection[file] ??= {})[name] = ["abi", "evm.bytecode.object", "evm.deployedBytecode.object"];
  }
  const sources = readSources(Object.keys(outputSelection), (source) => resolve?.(source) ?? fileOf(source));
  const input = JSON.stringify({ language: "Solidity", sources, settings: { ...settings, outputSelection } });
  const hash = createHash("sha256")
    .update(load(`${solc}/package.json`).version)
    .update(input)
    .digest("hex");
  const cached = path.join(REAL_CACHE, `${entries[0][0]}-${hash.slice(0, 16)}.json`);
  if (existsSync(cached)) return JSON.parse(readFileSync(cached, "utf8"));

  const { errors = [], contracts } = JSON.parse(load(solc).compile(input));
  const error = errors.find(({ severity }: { severity: string }) => severity === "error");
  if (error) throw new Error(error.formattedMessage);
  const compiled = entries.map(([name, file]) => {
    const { abi, evm } = contracts[file][name];
    return [name, { abi, bytecode: `0x${evm.bytecode.object}`, deployedBytecode: `0x${evm.deployedBytecode.object}` }];
  });
  // Another worker may be reading the file.
  mkdirSync(REAL_CACHE, { recursive: true });
  writeFileSync(`${cached}.${process.pid}`, JSON.stringify(Object.fromEntries(compiled)));
  renameSync(`${cached}.${process.pid}`, cached);
  return Object.fromEntries(compiled);
}

function readSources(roots: string[], locate: (source: string) => string) {
  const sources: Record<string, { content: string }> = {};
  const names = new Set(roots);
  for (const name of names) {
    const content = readFileSync(locate(name), "utf8");
    sources[name] = { content };
    for (const [, target] of content.matchAll(IMPORT)) {
      names.add(target.startsWith(".") ? path.posix.join(path.posix.dirname(name), target) : target);
    }
  }
  return sources;
}

/** OpenZeppelin is this package's own, and everything else is in test/real. */
function fileOf(source: string): string {
  if (source.startsWith("@openzeppelin/contracts/")) return load.resolve(source);
  const parts = source.split("/");
  const name = parts.splice(0, source.startsWith("@") ? 2 : 1).join("/");
  return realPath(name, ...parts);
}
