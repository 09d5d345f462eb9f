import { readdirSync, readFileSync } from "node:fs";
import { AtlasError } from "../protocol/errors";
import { packageFile } from "./package-files";

/** A preset's contract and test. Both work as they stand, under the contract name `placeholder`. */
export interface Template {
  placeholder: string;
  contract: string;
  test: string;
}

/** Reads templates/modules/<preset>, which holds one `<Placeholder>.sol` and its `<Placeholder>.test.ts`. */
export function readModuleTemplate(preset: string): Template {
  const presets = readdirSync(packageFile("templates", "modules"));
  const folder = preset.trim().toLowerCase();
  if (!presets.includes(folder)) {
    const summary = `There is no module preset named ${JSON.stringify(preset)}.`;
    throw new AtlasError("UNKNOWN_PRESET", summary, `The presets are: ${presets.join(", ")}.`);
  }

  const [contractFile] = readdirSync(packageFile("templates", "modules", folder)).filter((f) => f.endsWith(".sol"));
  const placeholder = contractFile.replace(".sol", "");
  const read = (ending: string): string =>
    readFileSync(packageFile("templates", "modules", folder, placeholder + ending), "utf8");
  return { placeholder, contract: read(".sol"), test: read(".test.ts") };
}

/** The template's contract, under the user's name. */
export function renderContract({ contract, placeholder }: Template, name: string): string {
  return contract.replaceAll(placeholder, name);
}

/** The template's test, for the user's contract and the import path of the project's TypeChain types. */
export function renderTest({ test, placeholder }: Template, name: string, typesImport: string): string {
  // TypeChain gives every name a capital.
  const factory = `${name[0].toUpperCase()}${name.slice(1)}__factory`;
  return test
    .replace(new RegExp(`${placeholder}(__factory)?`, "g"), (match) => (match === placeholder ? name : factory))
    .replace('"../typechain-types"', () => JSON.stringify(typesImport));
}
