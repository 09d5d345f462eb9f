import { applyConditions, withFlagChecks } from "./conditions";
import type { ProjectLayout } from "./layout";
import { identifiersIn, testBaseNames } from "./name";
import type { Preset } from "./presets";
import type { ScaffoldSettings } from "./settings";

/** A preset's Solidity test for the user's contract, which it imports from `contractPath`. */
export function renderSolidityTest(
  preset: Preset,
  name: string,
  settings: ScaffoldSettings,
  { contractPath, layout }: { contractPath: string; layout: ProjectLayout },
): string {
  const { placeholder } = preset;
  let source = withFlagChecks(
    applyConditions(preset.solidityTest!, settings, { router: preset.arguments.includes("address router") }),
    preset,
    (flag, value) => `require(${value ? "" : "!"}flags.${flag}, "${flag}");`,
  );
  if (settings.bidToken) source = source.replaceAll("BID_TOKEN_ADDRESS", settings.bidToken);
  if (layout.otherBases) source = source.replaceAll('"@atlas/testing/', '"hardhat-atlas/contracts/testing/');

  // A contract named Auction would be hidden by AtlasTest's struct, so such a name is imported under another.
  const own = identifiersIn(source);
  const taken = new Set([...own.filter((word) => !word.includes(placeholder)), ...testBaseNames()]);
  const clashes = own.some((word) => word.includes(placeholder) && taken.has(word.replace(placeholder, name)));
  const local = clashes ? `${name}Contract` : name;
  // What else the contract's file declares, such as IDirectSolverRouter, is named after the contract and not its alias.
  const declared = new Set(identifiersIn(preset.contract).filter((word) => word !== placeholder));
  const uses = new RegExp(
    `"\\./${placeholder}\\.sol"|(?<=^import \\{.*)\\b(${placeholder})\\b(?!\\.sol)|\\w*${placeholder}\\w*`,
    "gm",
  );
  return source.replace(uses, (found, imported?: string) => {
    if (found.startsWith('"')) return JSON.stringify(contractPath);
    if (imported) return clashes ? `${name} as ${local}` : name;
    return found.replace(placeholder, declared.has(found) ? name : local);
  });
}
