import { HardhatPluginError } from "hardhat/plugins";
import { pluginErrors } from "../user-errors.js";

/** Presents a user's mistake as Hardhat 3's plugin error. */
export const { toPluginError, withPluginErrors } = pluginErrors(HardhatPluginError);
