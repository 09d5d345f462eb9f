import path from "node:path";
import { defineTask } from "./task";

/** `atlas:new-module Name`: writes a module and its test. */
export const newModule = defineTask({
  name: "atlas:new-module",
  description: "Writes an Atlas module and its test",
  parameters: {
    name: { kind: "positional", description: "The contract's name" },
    preset: { kind: "option", description: "The kind of module to start from", default: "minimal" },
    force: { kind: "flag", description: "Replace files that exist" },
  },

  async run(args, { layout }) {
    const { scaffoldModule } = await import("../src/scaffold/module");
    return scaffoldModule(layout, args);
  },

  describe({ contract, test }, { layout }) {
    const wrote = (file: string): string => `Wrote ${path.relative(layout.root, file)}`;
    return test === undefined
      ? [wrote(contract), "Wrote no test: it needs TypeScript and TypeChain.", "", "Next: npx hardhat compile"]
      : [wrote(contract), wrote(test), "", "Next: npx hardhat test"];
  },
});
