// Aave and Morpho publish sources only, under licences that keep them out of this package. So they are compiled from
// the user's own install, by the solc that we depend on.
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { Worker } from "node:worker_threads";
import { sleep } from "../../base/clock";
import { AtlasError, isAtlasError } from "../../base/errors";
import { readText } from "../../base/files";
import { tryParseJson } from "../../base/json";
import { memo } from "../../base/memo";
import { printable } from "../../base/text";
import type { Abi } from "../../core/contract";
import { lockFile } from "../../service/lock";
import { findPackageHome } from "../package-home";

const FORMAT_VERSION = 1;
const LOCK_POLL_MS = 500;
const IMPORT = /^import\s[^;"']*["']([^"']+)["']/gm;
const OPENZEPPELIN = "openzeppelin-contracts/contracts/";
// A thread of its own leaves the test's timers running, and gives the compiler's memory back.
const COMPILER = `const { parentPort, workerData } = require("node:worker_threads");
parentPort.postMessage(require(workerData.solc).compile(workerData.input));`;

/** A package of sources, and what to compile from it. */
export interface MakerPackage {
  name: string;
  version: string;
  /** The fixture's method that needs it. */
  method: string;
  /** Paths in the package. Each file holds a contract of its own name. */
  files: readonly string[];
}

/** A contract whose creation code may still lack the addresses of libraries. */
export interface CompiledContract {
  abi: Abi;
  creationCode: string;
  /** For each library, the bytes at which its address goes. */
  links: Record<string, number[]>;
}

/** Contracts by their names. */
export type CompiledPackage = Record<string, CompiledContract>;

interface CompilerOutput {
  errors?: { severity: string; formattedMessage: string }[];
  contracts: Record<string, Record<string, { abi: Abi; evm: { bytecode: Bytecode } }>>;
}

interface Bytecode {
  object: string;
  linkReferences: Record<string, Record<string, { start: number }[]>>;
}

const own = createRequire(__filename);
const compiled = memo<CompiledPackage>(4);

/** The package's contracts. The first call in a project compiles them, and later ones read its cache. */
export async function compilePackage(maker: MakerPackage): Promise<CompiledPackage> {
  const home = findHome(maker);
  return compiled(path.join(home, maker.name), async () => {
    const input = JSON.stringify(compilerInput(maker, path.join(home, maker.name)));
    const hash = createHash("sha256")
      .update(versionIn(path.dirname(own.resolve("solc")))!)
      .update(input)
      .digest("hex");
    const file = path.join(home, ".cache", "hardhat-atlas", `${path.basename(maker.name)}-${hash.slice(0, 16)}.json`);
    return readCache(file) ?? (await compileOnce(maker, input, file));
  });
}

/** The folder of packages that holds this one. */
function findHome({ name, version, method }: MakerPackage): string {
  const home = findPackageHome(name);
  const found = home && versionIn(path.join(home, name));
  const minorOf = (text: string): string => text.split(".", 2).join(".");
  if (found && minorOf(found) === minorOf(version)) return home;
  const problem = found ? `and the project has ${printable(found)}` : "which is not installed";
  throw new AtlasError(
    "PACKAGE_MISSING",
    `atlas.${method}() needs ${name} ${minorOf(version)}, ${problem}.`,
    `Run npm install --save-dev --save-exact ${name}@${version}`,
  );
}

function versionIn(folder: string): string | undefined {
  return (tryParseJson(readText(path.join(folder, "package.json"))) as { version?: string } | undefined)?.version;
}

function compilerInput(maker: MakerPackage, folder: string): object {
  const openzeppelin = path.dirname(own.resolve("@openzeppelin/contracts/package.json"));
  const sources: Record<string, { content: string }> = {};
  const names = new Set(maker.files);
  for (const name of names) {
    const isShared = name.startsWith(OPENZEPPELIN);
    const file = isShared ? path.join(openzeppelin, name.slice(OPENZEPPELIN.length)) : path.join(folder, name);
    if (!existsSync(file)) throw doesNotCompile(maker, `it lacks ${name}`);
    // Morpho pins 0.8.19, which would be a second compiler for users to install.
    const content = readText(file).replace(/^pragma solidity (?=\d)/m, "pragma solidity ^");
    sources[name] = { content };
    for (const [, target] of content.matchAll(IMPORT)) {
      names.add(target.startsWith(".") ? path.posix.join(path.posix.dirname(name), target) : target);
    }
  }
  const wanted = ["abi", "evm.bytecode.object", "evm.bytecode.linkReferences"];
  const outputSelection = Object.fromEntries(maker.files.map((file) => [file, { [contractIn(file)]: wanted }]));
  const settings = { optimizer: { enabled: true, runs: 200 }, evmVersion: "cancun", outputSelection };
  return { language: "Solidity", sources, settings };
}

function contractIn(file: string): string {
  return path.posix.basename(file, ".sol");
}

function readCache(file: string): CompiledPackage | undefined {
  const stored = existsSync(file) ? tryParseJson(readFileSync(file, "utf8")) : undefined;
  const { version, contracts } = Object(stored) as { version?: number; contracts?: CompiledPackage };
  return version === FORMAT_VERSION ? contracts : undefined;
}

/** Test files that run side by side wait for the first. Where nothing can be written, each compiles for itself. */
async function compileOnce(maker: MakerPackage, input: string, file: string): Promise<CompiledPackage> {
  let unlock: (() => Promise<void>) | undefined;
  while (!unlock) {
    try {
      mkdirSync(path.dirname(file), { recursive: true });
      unlock = await lockFile(file, { noun: "cache", owner: "test" });
    } catch (error) {
      if (!isAtlasError(error)) return compile(maker, input);
      await sleep(LOCK_POLL_MS);
    }
  }
  try {
    const contracts = readCache(file) ?? (await compile(maker, input));
    writeFileSync(`${file}.tmp`, JSON.stringify({ version: FORMAT_VERSION, contracts }));
    renameSync(`${file}.tmp`, file);
    return contracts;
  } finally {
    await unlock();
  }
}

async function compile(maker: MakerPackage, input: string): Promise<CompiledPackage> {
  process.stderr.write(`Compiling ${maker.name} for atlas.${maker.method}(). Later runs use the cache.\n`);
  const worker = new Worker(COMPILER, { eval: true, execArgv: [], workerData: { solc: own.resolve("solc"), input } });
  const [text] = (await once(worker, "message").finally(() => worker.terminate())) as [string];
  const { errors = [], contracts } = JSON.parse(text) as CompilerOutput;
  const error = errors.find(({ severity }) => severity === "error");
  if (error) throw doesNotCompile(maker, printable(error.formattedMessage));
  const entries = maker.files.map((file): [string, CompiledContract] => {
    const { abi, evm } = contracts[file][contractIn(file)];
    const libraries = Object.values(evm.bytecode.linkReferences).flatMap((names) => Object.entries(names));
    const links = Object.fromEntries(libraries.map(([name, places]) => [name, places.map(({ start }) => start)]));
    return [contractIn(file), { abi, creationCode: `0x${evm.bytecode.object}`, links }];
  });
  return Object.fromEntries(entries);
}

function doesNotCompile({ name, version }: MakerPackage, reason: string): AtlasError {
  const remedy = `Install it again: npm install --save-dev --save-exact ${name}@${version}`;
  return new AtlasError("PACKAGE_MISSING", `The installed ${name} does not compile: ${reason}.`, remedy);
}
