import type { ProjectLayout } from "./layout";
import type { Preset } from "./presets";

const BEFORE_CANCUN =
  /^(homestead|tangerineWhistle|spuriousDragon|byzantium|constantinople|petersburg|istanbul|berlin|london|paris|shanghai)$/;
const [KNOWS_CANCUN, DEFAULTS_TO_CANCUN, SUGGESTED] = ["0.8.24", "0.8.25", "0.8.28"];

/** Sentences on what the project must change before a preset compiles. */
export function requirementNotes(preset: Preset, { target, hardhat }: ProjectLayout): string[] {
  const notes: string[] = [];
  if (preset.cancun && target) {
    const isBelow = (version: string): boolean => target.solc.localeCompare(version, "en", { numeric: true }) < 0;
    const tooOld = target.evm === undefined ? isBelow(DEFAULTS_TO_CANCUN) : BEFORE_CANCUN.test(target.evm);
    if (tooOld || isBelow(KNOWS_CANCUN)) {
      const version = isBelow(KNOWS_CANCUN) ? SUGGESTED : target.solc;
      notes.push(
        `The ${preset.name} preset needs Cancun, and this project compiles with solc ${target.solc}` +
          `${target.evm ? ` for ${target.evm}` : ""}. In the Hardhat config${hardhat === 3 ? ", for each build profile," : ""} ` +
          `set solidity: { version: "${version}", settings: { evmVersion: "cancun" } }.`,
      );
    }
  }
  return notes;
}
