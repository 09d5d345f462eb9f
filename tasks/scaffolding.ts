import path from "node:path";
import type { Scaffold } from "../src/scaffold";
import type { Host } from "./host";

/** The parameters that `atlas:new-module` and `atlas:new-solver` share. */
export const SCAFFOLD_PARAMETERS = {
  name: { kind: "positional", description: "The contract's name" },
  preset: { kind: "option", description: "What to start from; atlas:presets lists them" },
  tests: {
    kind: "option",
    description: "mocha, viem or solidity, or several with commas between them; by default, what the project runs",
  },
  dir: { kind: "option", description: "A subfolder of the source and test folders to write in" },
  force: { kind: "flag", description: "Replace files that exist" },
  dryRun: { kind: "flag", description: "Print the files instead of writing them" },
} as const;

/** What both tasks print. */
export function describeScaffold({ preset, written, files, notes, testCommand }: Scaffold, { layout }: Host): string[] {
  const named = (file: string): string => path.relative(layout.root, file);
  return [
    ...files.flatMap(({ path: file, text }) =>
      written ? `Wrote ${named(file)}` : [`Would write ${named(file)}:`, "", text],
    ),
    ...notes.map((note) => `Note: ${note}`),
    "",
    written
      ? `Next: ${testCommand}`
      : `Nothing was written. Next: run this without --dry-run to start from the ${preset} preset.`,
  ];
}
