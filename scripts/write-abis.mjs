// ABIs and bytecode as plain data, one file each, for the layers that load no client library.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { writeTestBytecode } from "./write-test-bytecode.mjs";

/** Writes `abi/NAME.ts` for each artifact, and `bytecode/NAME.ts` for each that can be deployed, and the files of Solidity tests. */
export function writeAbis(artifacts, outDir) {
  const write = (folder, name, text) => {
    mkdirSync(path.join(outDir, folder), { recursive: true });
    writeFileSync(path.join(outDir, folder, `${name}.ts`), text);
  };
  for (const file of artifacts) {
    const { contractName, abi, bytecode, deployedBytecode } = JSON.parse(readFileSync(file, "utf8"));
    const json = JSON.stringify(abi, (key, value) => (key === "internalType" ? undefined : value));
    write("abi", contractName, `export const abi = ${json} as const;\n`);
    if (bytecode === "0x") continue;
    const constant = (name, hex) => `export const ${name}: \`0x\${string}\` = "${hex}";\n`;
    write("bytecode", contractName, constant("creationCode", bytecode) + constant("runtimeCode", deployedBytecode));
  }
  writeTestBytecode(path.join(import.meta.dirname, ".."));
}
