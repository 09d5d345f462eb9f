import path from "node:path";
import "@nomicfoundation/hardhat-toolbox";
import {
  TASK_COMPILE_SOLIDITY_GET_SOURCE_PATHS,
  TASK_COMPILE_SOLIDITY_READ_FILE,
} from "hardhat/builtin-tasks/task-names";
import { type HardhatUserConfig, subtask } from "hardhat/config";
import "./src/hardhat/v2";

// Hardhat 2 has one source folder, and the contracts that only tests use must stay out of the package.
subtask(TASK_COMPILE_SOLIDITY_GET_SOURCE_PATHS, async (args, _hre, runSuper): Promise<string[]> => [
  ...(await runSuper(args)),
  ...(await runSuper({ sourcePath: path.join(__dirname, "test", "contracts") })),
  // A Solidity test's template compiles only once it is rendered.
  ...(await runSuper({ sourcePath: path.join(__dirname, "templates") })).filter(
    (file: string) => !file.endsWith(".t.sol"),
  ),
]);

// Here the bases and the kit are sources too, and Hardhat refuses a file that is known under two names.
subtask(TASK_COMPILE_SOLIDITY_READ_FILE, async (args: { absolutePath: string }, _hre, runSuper): Promise<string> => {
  const bases = path.relative(path.dirname(args.absolutePath), path.join(__dirname, "contracts"));
  return (await runSuper(args)).replace(
    /"(@atlas|hardhat-atlas\/contracts)\//g,
    `"${bases.split(path.sep).join("/")}/`,
  );
});

const config: HardhatUserConfig = {
  solidity: { version: "0.8.28", settings: { evmVersion: "cancun", optimizer: { enabled: true, runs: 200 } } },
  atlas: { npmSolc: true, contracts: "contracts" },
  mocha: { timeout: 600_000 },
};

export default config;
