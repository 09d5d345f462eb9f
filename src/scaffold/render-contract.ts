import { type Flag, FLAGS } from "../protocol/flags";
import { applyConditions } from "./conditions";
import { FLAG_MEANINGS } from "./flag-meanings";
import type { Preset } from "./presets";
import type { ScaffoldSettings } from "./settings";

const SOLVER_HOOK = "(SolverOperation calldata solverOp, bytes calldata tracked) internal override";

/** The hook that a flag calls for, if the preset has none. */
const HOOKS: [flag: Flag, name: string, when: string][] = [
  ["requirePreSolver", "_preSolverCall", "before each solver. A revert fails that solver"],
  ["requirePostSolver", "_postSolverCall", "after each solver. A revert fails that solver"],
];

const LIMITS = [
  ["solverGasLimit", "getSolverGasLimit", "uint32", "The most gas that one solver gets, its two hooks included"],
  ["dappGasLimit", "getDAppGasLimit", "uint32", "The gas that preOps and allocateValue share"],
  ["bundlerSurcharge", "getBundlerSurchargeRate", "uint24", "The bundler's share on top of gas, in parts of 10,000"],
] as const;

/** A preset's contract under the user's name, with the flags, hooks, bid token and limits of the settings. */
export function renderContract(preset: Preset, name: string, settings: ScaffoldSettings): string {
  let source = applyConditions(preset.contract, settings);

  for (const flag of FLAGS.filter((each) => settings.flags.includes(each) !== preset.flags.includes(each))) {
    const value = settings.flags.includes(flag) ? `true$1 // ${FLAG_MEANINGS[flag]}` : "false$1";
    source = source.replace(new RegExp(` ${flag}: (?:true|false)(,?).*`), ` ${flag}: ${value}`);
  }
  for (const [flag, hook, when] of HOOKS) {
    if (!settings.flags.includes(flag) || source.includes(`function ${hook}(`)) continue;
    const lines = [`/// @dev Runs ${when}.`, `function ${hook}${SOLVER_HOOK} {`, "    // Your logic goes here.", "}"];
    source = insertBefore(source, "_allocateValueCall", lines);
  }
  for (const [key, getter, type, notice] of LIMITS) {
    const value = settings[key]?.toLocaleString("en-US").replaceAll(",", "_");
    if (value === undefined) continue;
    const present = new RegExp(`(function ${getter}\\(.*\\s+return )[\\d_]+`);
    const header = `function ${getter}() public pure override returns (${type}) {`;
    source = present.test(source)
      ? source.replace(present, (_all, start: string) => start + value)
      : insertBefore(source, "getBidFormat", [`/// @notice ${notice}.`, header, `    return ${value};`, "}"]);
  }
  if (settings.bidToken) {
    source = source
      .replace(/^( +)address governance_$/m, "$1address bidToken,\n$&")
      .replace("FixedBidToken(address(0))", "FixedBidToken(bidToken)");
  }
  return source.replaceAll(preset.placeholder, name);
}

function insertBefore(source: string, name: string, lines: string[]): string {
  const withItsComment = new RegExp(`(?: {4}///.*\\n)* {4}function ${name}\\(`);
  return source.replace(withItsComment, (found) => `${lines.map((line) => `    ${line}\n`).join("")}\n${found}`);
}
