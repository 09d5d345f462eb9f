import { readdirSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { AtlasError } from "../base/errors";
import { readText } from "../base/files";
import { echo } from "../base/text";
import type { ProjectLayout } from "./layout";
import { packageFile } from "./package-files";
import type { Preset } from "./presets";

// Longer names could push an artifact's file name past what file systems allow.
const MAX_LENGTH = 100;

const RESERVED = new Set(
  `_ abi abstract addmod address after alias anonymous apply as assembly assert auto blobhash block blockhash bool break
  byte calldata case catch constant constructor continue contract copyof days default define delete do ecrecover else
  emit enum ether event external fallback false final for function gasleft gwei hex hours if immutable implements import
  in indexed inline interface internal is keccak256 let library macro mapping match memory minutes modifier msg mulmod
  mutable new now null of override partial payable pragma private promise public pure receive reference relocatable
  require return returns revert ripemd160 sealed seconds selfdestruct sha256 sha3 sizeof static storage string struct
  suicide super supports switch this throw true try tx type typedef typeof unchecked unicode using var view virtual
  weeks wei while years`.split(/\s+/),
);
/** What TypeChain's file for a contract refers to, beside the contract's own name. */
const TYPECHAIN_NAMES = new Set(
  `AddressLike Array BaseContract BigNumberish BytesLike ConstructorParameters Contract ContractDeployTransaction
  ContractFactory ContractMethod ContractRunner ContractTransactionResponse EventFragment FunctionFragment Interface
  Listener NonPayableOverrides Promise Result Signer TypedContractEvent TypedContractMethod TypedDeferredTopicFilter
  TypedEventLog TypedListener TypedLogDescription`.split(/\s+/),
);
const SIZED_TYPE = /^(u?int\d*|bytes\d*|u?fixed(\d+x\d+)?)$/;

/** The folders of contracts/ that end up in a user's build. */
const BASE_FOLDERS = ["common", "dapp", "interfaces", "kit", "libraries", "objective", "solver", "standalone", "types"];

/** Refuses a name under which the template would not compile, or would share its artifact's name with another. */
export function checkContractName(name: string, preset: Preset): void {
  const refuse = (problem: string, remedy: string): never => {
    throw new AtlasError("INVALID_NAME", `"${echo(name)}" ${problem}.`, remedy);
  };

  if (name.length > MAX_LENGTH) refuse(`goes on past ${MAX_LENGTH} characters`, "Choose a shorter name.");
  if (/[/\\]|\.sol$/i.test(name)) {
    refuse("is a path", "Give the contract's name alone, such as Rebate. --dir picks a subfolder.");
  }
  // Solidity allows $ as well, but TypeChain writes no types for such a contract.
  if (!/^[A-Za-z_]\w*$/.test(name)) {
    refuse("cannot name a contract", "Use ASCII letters, digits and underscores, and no digit first, as in Rebate2.");
  }
  if (RESERVED.has(name) || SIZED_TYPE.test(name)) {
    refuse("is a reserved word in Solidity", "Choose another name, such as Rebate.");
  }
  if (TYPECHAIN_NAMES.has(capitalized(name))) {
    refuse("is a name that TypeChain's types already use", `Choose another name, such as My${capitalized(name)}.`);
  }
  if (name !== preset.placeholder && [...identifiersIn(preset.contract), ...baseNames()].includes(name)) {
    refuse(`is a name that the ${preset.kind} already uses or imports`, `Choose another name, such as My${name}.`);
  }
}

/** A contract's name as TypeChain spells it. */
export function capitalized(name: string): string {
  return `${name[0].toUpperCase()}${name.slice(1)}`;
}

/** Refuses a name that another of the project's contracts has, since the test could then get the wrong factory. */
export function checkNameIsFree(name: string, { root, sources }: ProjectLayout, ownFile: string): void {
  if (!statSync(sources, { throwIfNoEntry: false })?.isDirectory()) return;
  // Case-blind, as TypeChain's names and many file systems are.
  const declaration = new RegExp(`\\b(contract|interface|library)\\s+${name}\\b`, "i");
  const taken = readdirSync(sources, { recursive: true, encoding: "utf8" })
    .map((file) => path.join(sources, file))
    .filter((file) => file.endsWith(".sol") && file !== ownFile && statSync(file, { throwIfNoEntry: false })?.isFile())
    .find((file) => declaration.test(codeOf(readSource(file))));
  if (taken === undefined) return;
  const summary = `${path.relative(root, taken)} already declares a contract named ${name}, in this or another letter case.`;
  throw new AtlasError("INVALID_NAME", summary, "Choose another name, or remove that one.");
}

// A file in another encoding, such as Latin-1, still has its declarations in ASCII.
function readSource(file: string): string {
  try {
    return readText(file);
  } catch {
    return readFileSync(file, "latin1");
  }
}

/** Every name that a Solidity test could inherit from the package's bases of tests. */
export function testBaseNames(): string[] {
  return readdirSync(packageFile("contracts", "testing"), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".sol"))
    .flatMap((file) => identifiersIn(readFileSync(packageFile("contracts", "testing", file), "utf8")));
}

/** The words of Solidity source, outside its comments and strings. */
export function identifiersIn(solidity: string): string[] {
  return codeOf(solidity).match(/\w+/g) ?? [];
}

function codeOf(solidity: string): string {
  return solidity.replace(/"[^"\n]*"|\/\/.*|\/\*[^]*?\*\//g, " ");
}

/** The names of the bases' and the kit's files, of what they import, and of the contracts that they declare. */
// Without the \b, a long hex literal takes seconds.
function baseNames(): string[] {
  return BASE_FOLDERS.flatMap((folder) =>
    readdirSync(packageFile("contracts", folder), { recursive: true, encoding: "utf8" })
      .filter((file) => file.endsWith(".sol"))
      .map((file) => `${file}\n${readFileSync(packageFile("contracts", folder, file), "utf8")}`)
      .flatMap((text) => text.match(/\b\w+(?=\.sol)|(?<=^(abstract contract|contract|interface|library) )\w+/gm) ?? []),
  );
}
