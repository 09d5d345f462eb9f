import { definePlugin } from "hardhat/plugins";
import type { HardhatPlugin } from "hardhat/types/plugins";
import { TASKS } from "../../../tasks/index.js";
import { defineHardhatTask } from "./define-task.mjs";

export type * from "./type-extensions.mjs";

/** The plugin for Hardhat 3: list it in the config's `plugins`. */
const atlas: HardhatPlugin = definePlugin({
  id: "hardhat-atlas",
  npmPackage: "hardhat-atlas",
  dependencies: () => [import("./solidity-tests.mjs")],
  hookHandlers: {
    config: () => import("./config-hooks.mjs"),
    network: () => import("./network-hooks.mjs"),
    solidity: () => import("./solidity-hooks.mjs"),
  },
  tasks: TASKS.map(defineHardhatTask),
});

export default atlas;
