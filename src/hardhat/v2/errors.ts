import { HardhatPluginError } from "hardhat/plugins";
import { pluginErrors } from "../user-errors";

/** Presents a user's mistake as Hardhat 2's plugin error. */
export const { toPluginError, withPluginErrors } = pluginErrors(HardhatPluginError);
