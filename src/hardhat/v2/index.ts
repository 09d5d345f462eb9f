import {
  TASK_COMPILE_GET_REMAPPINGS,
  TASK_COMPILE_SOLIDITY_COMPILE,
  TASK_COMPILE_SOLIDITY_GET_DEPENDENCY_GRAPH,
  TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD,
  TASK_TEST_SETUP_TEST_ENVIRONMENT,
} from "hardhat/builtin-tasks/task-names";
import { extendConfig, extendEnvironment, subtask } from "hardhat/config";
import type { CompilerInput, SolcBuild } from "hardhat/types";
import { TASKS } from "../../../tasks";
import type { CompilerMessage } from "../../check/hints";
import { resolveConfig } from "../config";
import { findNpmSolc, longVersionOf } from "../npm-solc";
import type { Remappings } from "../remappings";
import { withoutSettledWarnings } from "../warnings";
import { prepareForCoverage } from "./coverage";
import { withPluginErrors, toPluginError } from "./errors";
import { addRemappings, resolveImports } from "./imports";
import { addProviderMethods } from "./provider";
import { registerTask } from "./register-task";
import "./type-extensions";

extendConfig((config, userConfig) => {
  try {
    config.atlas = resolveConfig(config.paths.root, userConfig.atlas);
  } catch (error) {
    throw toPluginError(error);
  }
});

extendEnvironment(addProviderMethods);

subtask(TASK_TEST_SETUP_TEST_ENVIRONMENT, (_args, hre, runSuper) => {
  prepareForCoverage(hre);
  return runSuper();
});

subtask(TASK_COMPILE_GET_REMAPPINGS, (_args, hre, runSuper) =>
  withPluginErrors(async () => addRemappings(hre, (await runSuper()) as Remappings)),
);

subtask(TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD, ({ solcVersion }: { solcVersion: string }, { config }, runSuper) =>
  withPluginErrors(async (): Promise<SolcBuild> => {
    if (!config.atlas.npmSolc) return (await runSuper()) as SolcBuild;
    const compilerPath = findNpmSolc(config.paths.root, solcVersion);
    return { compilerPath, isSolcJs: true, version: solcVersion, longVersion: longVersionOf(compilerPath) };
  }),
);

subtask(TASK_COMPILE_SOLIDITY_GET_DEPENDENCY_GRAPH, (_args, hre, runSuper) =>
  withPluginErrors(() => resolveImports<unknown>(hre, () => runSuper())),
);

subtask(TASK_COMPILE_SOLIDITY_COMPILE, async ({ input }: { input: CompilerInput }, _hre, runSuper) => {
  const result = (await runSuper()) as { output: { errors?: CompilerMessage[] } };
  const { output } = result;
  output.errors &&= withoutSettledWarnings(output.errors);
  if (output.errors?.some(({ severity }) => severity === "error")) {
    output.errors = (await import("../../check/hints")).withHints(output.errors, input.sources);
  }
  return result;
});

TASKS.forEach(registerTask);
