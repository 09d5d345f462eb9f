import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { withoutSettledWarnings } from "../../src/hardhat/warnings";

const ROOT = path.join(__dirname, "..", "..");
const load = createRequire(__filename);

/**
 * Compiles sources with Hardhat 2's default settings, resolving `@atlas/` and OpenZeppelin. `problems` has the errors and
 * warnings that the plugin would show.
 * Without `bytecode` the compiler stops after its analysis, which is many times quicker.
 */
export function compileSolidity(
  sources: Record<string, string>,
  { solc = "solc", openzeppelin = "@openzeppelin/contracts", bytecode = false, ast = false, evmVersion = "paris" } = {},
) {
  const read = { ...sources };
  const readImport = (name: string) => {
    const file = name
      .replace(/^(@atlas|hardhat-atlas\/contracts)\//, "contracts/")
      .replace(/^@openzeppelin\/contracts\//, `node_modules/${openzeppelin}/`);
    const found = path.join(ROOT, file);
    return existsSync(found) ? { contents: (read[name] = readFileSync(found, "utf8")) } : { error: "No such file" };
  };
  const wanted = { "*": bytecode ? ["abi", "evm.bytecode.object"] : [] };
  const input = {
    language: "Solidity",
    sources: Object.fromEntries(Object.entries(sources).map(([name, content]) => [name, { content }])),
    settings: {
      evmVersion,
      outputSelection: {
        ...Object.fromEntries(Object.keys(sources).map((name) => [name, wanted])),
        ...(ast && { "*": { "": ["ast"] } }),
      },
    },
  };
  const output = JSON.parse(load(solc).compile(JSON.stringify(input), { import: readImport }));
  const { errors = [], contracts } = output;
  const problems = withoutSettledWarnings<{ errorCode: string; formattedMessage: string }>(errors).map(
    (error) => error.formattedMessage,
  );
  const everything = Object.fromEntries(Object.entries(read).map(([name, content]) => [name, { content }]));
  return { problems, contracts, input: { sources: everything }, output };
}
