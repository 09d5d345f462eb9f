import { describeScaffold, SCAFFOLD_PARAMETERS } from "./scaffolding";
import { defineTask } from "./task";

/** `atlas:new-module Name`: writes a module and its test. */
export const newModule = defineTask({
  name: "atlas:new-module",
  description: "Writes an Atlas module and its test",
  parameters: {
    ...SCAFFOLD_PARAMETERS,
    with: { kind: "option", description: "Flags to turn on, with commas between them" },
    without: { kind: "option", description: "Flags to turn off, with commas between them" },
    bidToken: { kind: "option", description: "The address of an ERC-20 to take bids in, instead of the native token" },
    solverGasLimit: { kind: "option", description: "The most gas that one solver gets" },
    dappGasLimit: { kind: "option", description: "The gas that preOps and allocateValue share" },
    bundlerSurcharge: { kind: "option", description: "The bundler's share on top of gas: parts of 10,000, or 10%" },
  },

  async run(args, { layout }) {
    const { choosePreset, scaffold } = await import("../src/scaffold");
    return scaffold(layout, await choosePreset("module", args.preset), args);
  },

  describe: describeScaffold,
});
