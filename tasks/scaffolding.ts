import path from "node:path";
import type { Scaffold } from "../src/scaffold";
import type { Host } from "./host";

/** The parameters that `atlas:new-module` and `atlas:new-solver` share. */
export const SCAFFOLD_PARAMETERS = {
  name: { kind: "positional", description: "The contract's name" },
  preset: { kind: "option", description: "What to start from; atlas:presets lists them" },
  force: { kind: "flag", description: "Replace files that exist" },
  dryRun: { kind: "flag", description: "Print the files instead of writing them" },
} as const;

const ADD_TOOLBOX = {
  2: 'the test needs the toolbox. Run npm install --save-dev @nomicfoundation/hardhat-toolbox@6, add import "@nomicfoundation/hardhat-toolbox" to the config, and run npx hardhat test',
  3: "the test needs the toolbox. Run npm install --save-dev @nomicfoundation/hardhat-toolbox-mocha-ethers, add it to the config's plugins, and run npx hardhat test",
};

/** What both tasks print. */
export function describeScaffold({ preset, written, files, notes }: Scaffold, { layout }: Host): string[] {
  const named = (file: string): string => path.relative(layout.root, file);
  return [
    ...files.flatMap(({ path: file, text }) =>
      written ? `Wrote ${named(file)}` : [`Would write ${named(file)}:`, "", text],
    ),
    ...notes.map((note) => `Note: ${note}`),
    "",
    written
      ? `Next: ${layout.toolbox ? "npx hardhat test" : ADD_TOOLBOX[layout.hardhat]}`
      : `Nothing was written. Next: run this without --dry-run to start from the ${preset} preset.`,
  ];
}
