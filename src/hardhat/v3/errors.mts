import { HardhatPluginError } from "hardhat/plugins";
import { mistakeReporter } from "../mistakes.js";

/** Presents a user's mistake as Hardhat 3's plugin error. */
export const { toPluginError, reportingMistakes } = mistakeReporter(HardhatPluginError);
