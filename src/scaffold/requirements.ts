import type { ProjectLayout } from "./layout";
import type { Preset } from "./presets";

const BEFORE_CANCUN =
  /^(homestead|tangerineWhistle|spuriousDragon|byzantium|constantinople|petersburg|istanbul|berlin|london|paris|shanghai)$/;
const [KNOWS_CANCUN, DEFAULTS_TO_CANCUN, SUGGESTED] = ["0.8.24", "0.8.25", "0.8.28"];

/** Whether a compiler's settings give code for an older EVM than Cancun. */
export function isBeforeCancun({ solc, evm }: NonNullable<ProjectLayout["target"]>): boolean {
  return evm === undefined ? isBelow(solc, DEFAULTS_TO_CANCUN) : BEFORE_CANCUN.test(evm);
}

/** Sentences on what the project must change or install before a preset compiles and its tests run. */
export function requirementNotes(preset: Preset, { target, hardhat, findPackage }: ProjectLayout): string[] {
  const notes: string[] = [];
  if (preset.cancun && target && (isBeforeCancun(target) || isBelow(target.solc, KNOWS_CANCUN))) {
    const version = isBelow(target.solc, KNOWS_CANCUN) ? SUGGESTED : target.solc;
    notes.push(
      `The ${preset.name} preset needs Cancun, and this project compiles with solc ${target.solc}` +
        `${target.evm ? ` for ${target.evm}` : ""}. In the Hardhat config${hardhat === 3 ? ", for each build profile," : ""} ` +
        `set solidity: { version: "${version}", settings: { evmVersion: "cancun" } }.`,
    );
  }
  const missing = (preset.packages ?? []).filter((spec) => !findPackage?.(spec.replace(/(?<=.)@.*/, "")));
  if (missing.length > 0) {
    const specs = missing.map((spec) => (/^[\w@/.-]+$/.test(spec) ? spec : `"${spec}"`)).join(" ");
    notes.push(`The ${preset.name} preset needs more packages. Run npm install --save-dev ${specs}`);
  }
  return notes;
}

function isBelow(version: string, other: string): boolean {
  return version.localeCompare(other, "en", { numeric: true }) < 0;
}
