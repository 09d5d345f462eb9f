import { TASK_COMPILE_GET_REMAPPINGS, TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD } from "hardhat/builtin-tasks/task-names";
import { subtask } from "hardhat/config";

declare module "hardhat/types/config" {
  interface HardhatUserConfig {
    atlas?: { npmSolc?: boolean; contracts?: string };
  }
}

subtask(TASK_COMPILE_GET_REMAPPINGS, async (_args, hre, runSuper) => ({
  ...(await runSuper()),
  "@atlas/": `${hre.userConfig.atlas?.contracts ?? "hardhat-atlas/contracts"}/`,
}));

subtask(TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD, async ({ solcVersion }: { solcVersion: string }, hre, runSuper) => {
  if (!hre.userConfig.atlas?.npmSolc) return runSuper();
  return {
    compilerPath: require.resolve("solc/soljson.js"),
    isSolcJs: true,
    version: solcVersion,
    longVersion: solcVersion,
  };
});
