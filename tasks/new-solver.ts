import { describeScaffold, SCAFFOLD_PARAMETERS } from "./scaffolding";
import { defineTask } from "./task";

/** `atlas:new-solver Name`: writes a solver, its test and with `--bot` a bot. */
export const newSolver = defineTask({
  name: "atlas:new-solver",
  description: "Writes an Atlas solver and its test",
  parameters: {
    ...SCAFFOLD_PARAMETERS,
    bot: { kind: "flag", description: "Also write a bot that bids with it, if the preset has one" },
  },

  async run(args, { layout }) {
    const { choosePreset, scaffold } = await import("../src/scaffold");
    return scaffold(layout, await choosePreset("solver", args.preset), args);
  },

  describe: describeScaffold,
});
