import { HardhatPluginError } from "hardhat/plugins";
import { mistakeReporter } from "../mistakes";

/** Presents a user's mistake as Hardhat 2's plugin error. */
export const { toPluginError, reportingMistakes } = mistakeReporter(HardhatPluginError);
