import { task } from "hardhat/config";
import { ArgumentType } from "hardhat/types/arguments";
import type { NewTaskDefinition } from "hardhat/types/tasks";
import { runTask } from "../../../tasks/run.js";
import type { Task } from "../../../tasks/task.js";
import { withPluginErrors } from "./errors.mjs";

/** Gives Hardhat 3 a task's name, parameters and action. */
export function defineHardhatTask(declared: Task): NewTaskDefinition {
  const builder = task(declared.name, declared.description);
  for (const [name, parameter] of Object.entries(declared.parameters)) {
    const named = { name, description: parameter.description };
    const withoutDefault = { ...named, type: ArgumentType.STRING_WITHOUT_DEFAULT, defaultValue: undefined } as const;
    if (parameter.kind === "positional") builder.addPositionalArgument(named);
    else if (parameter.kind === "optional") builder.addPositionalArgument(withoutDefault);
    else if (parameter.kind === "rest") builder.addVariadicArgument({ ...named, defaultValue: [] });
    else if (parameter.kind === "flag") builder.addFlag(named);
    else if (parameter.default !== undefined) builder.addOption({ ...named, defaultValue: parameter.default });
    else builder.addOption(withoutDefault);
  }
  return builder
    .setAction(async () => {
      const { createHost } = await import("./host.mjs");
      return {
        default: (args, hre) => withPluginErrors(() => runTask(declared, args, createHost(hre))),
      };
    })
    .build();
}
