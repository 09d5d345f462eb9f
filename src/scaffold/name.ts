import { readdirSync, readFileSync } from "node:fs";
import { AtlasError } from "../protocol/errors";
import { packageFile } from "./package-files";
import type { Template } from "./templates";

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
const SIZED_TYPE = /^(u?int\d*|bytes\d*|u?fixed(\d+x\d+)?)$/;

/** The folders of contracts/ that end up in a user's build. */
const BASE_FOLDERS = ["common", "dapp", "interfaces", "libraries", "solver", "types"];

/** Refuses a name under which the template would not compile, or would share its artifact's name with another. */
export function checkContractName(name: string, template: Template): void {
  const refuse = (problem: string, remedy: string): never => {
    throw new AtlasError("INVALID_NAME", `${JSON.stringify(name.slice(0, MAX_LENGTH))} ${problem}.`, remedy);
  };

  if (name.length > MAX_LENGTH) refuse(`goes on past ${MAX_LENGTH} characters`, "Choose a shorter name.");
  if (/[/\\]|\.sol$/i.test(name)) {
    refuse("is a path", "Give the contract's name alone, such as Rebate. The folders come from the Hardhat config.");
  }
  // Solidity allows $ as well, but TypeChain writes no types for such a contract.
  if (!/^[A-Za-z_]\w*$/.test(name)) {
    refuse("cannot name a contract", "Use ASCII letters, digits and underscores, and no digit first, as in Rebate2.");
  }
  if (RESERVED.has(name) || SIZED_TYPE.test(name)) {
    refuse("is a reserved word in Solidity", "Choose another name, such as Rebate.");
  }
  if (name !== template.placeholder && [...identifiersIn(template.contract), ...baseNames()].includes(name)) {
    refuse("is a name that the module already uses or imports", `Choose another name, such as My${name}.`);
  }
}

function identifiersIn(solidity: string): string[] {
  return solidity.replace(/"[^"\n]*"|\/\/.*/g, "").match(/\w+/g) ?? [];
}

/** The base contracts and what they import, by file name. */
function baseNames(): string[] {
  return BASE_FOLDERS.flatMap((folder) =>
    readdirSync(packageFile("contracts", folder)).flatMap(
      (file) => `${file} ${readFileSync(packageFile("contracts", folder, file), "utf8")}`.match(/\w+(?=\.sol)/g) ?? [],
    ),
  );
}
