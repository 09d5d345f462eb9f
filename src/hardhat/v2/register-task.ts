import { task } from "hardhat/config";
import { runTask } from "../../../tasks/run";
import type { Task } from "../../../tasks/task";
import { withPluginErrors } from "./errors";
import { createHost } from "./host";

/** Gives Hardhat 2 a task's name, parameters and action. */
export function registerTask(declared: Task): void {
  const definition = task(declared.name, declared.description);
  for (const [name, parameter] of Object.entries(declared.parameters)) {
    if (parameter.kind === "positional") definition.addPositionalParam(name, parameter.description);
    else if (parameter.kind === "optional") definition.addOptionalPositionalParam(name, parameter.description);
    else if (parameter.kind === "rest") definition.addOptionalVariadicPositionalParam(name, parameter.description, []);
    else if (parameter.kind === "option") definition.addOptionalParam(name, parameter.description, parameter.default);
    else definition.addFlag(name, parameter.description);
  }
  definition.setAction((args: Parameters<Task["run"]>[0], hre) =>
    withPluginErrors(() => runTask(declared, args, createHost(hre))),
  );
}
