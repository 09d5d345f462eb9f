import { defineTask, JSON_FLAG } from "./task";

/** `atlas:presets`: shows the presets and explains each flag. */
export const presets = defineTask({
  name: "atlas:presets",
  description: "Lists the module and solver presets, and explains each flag",
  parameters: { json: JSON_FLAG },

  async run() {
    const { FLAG_MEANINGS, listPresets } = await import("../src/scaffold");
    return {
      modules: listPresets("module").map(({ name, summary, arguments: args, flags, tests }) => ({
        name,
        summary,
        arguments: args,
        flags,
        tests,
      })),
      solvers: listPresets("solver").map(({ name, summary, arguments: args, tests }) => ({
        name,
        summary,
        arguments: args,
        tests,
      })),
      flags: Object.entries(FLAG_MEANINGS).map(([name, meaning]) => ({ name, meaning })),
    };
  },

  describe({ modules, solvers, flags }) {
    const row = (label: string, text: string): string => `  ${label.padEnd(14)}${text}`;
    const detail = (label: string, items: string[] = []): string[] =>
      items.length > 0 ? [row("", `${label}: ${items.join(", ")}`)] : [];
    const entry = (preset: (typeof solvers)[number] & { flags?: string[] }): string[] => [
      row(preset.name, preset.summary),
      ...detail("flags", preset.flags),
      ...detail("deploys with", preset.arguments),
      ...detail("tests", preset.tests),
    ];
    return [
      "Modules: npx hardhat atlas:new-module Name --preset P",
      ...modules.flatMap(entry),
      "",
      "Solvers: npx hardhat atlas:new-solver Name --preset P",
      ...solvers.flatMap(entry),
      "",
      "Flags, which --with a,b and --without c change. When one is on:",
      ...flags.map(({ name, meaning }) => `  ${name.padEnd(27)}${meaning}`),
    ];
  },
});
