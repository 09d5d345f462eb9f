import path from "node:path";
import { applyConditions } from "./conditions";
import type { ProjectLayout } from "./layout";
import type { Preset } from "./presets";
import type { Settings } from "./settings";

/** A preset's test for the user's contract, in the project's language. Templates hold no type syntax, for this. */
export function renderTest(
  preset: Preset,
  name: string,
  settings: Settings,
  layout: ProjectLayout,
): { extension: string; text: string } {
  let text = applyConditions(preset.test, settings);
  if (settings.bidToken) text = text.replace("BID_TOKEN = ethers.ZeroAddress", `BID_TOKEN = "${settings.bidToken}"`);
  const { placeholder } = preset;

  if (layout.typechain === undefined) {
    text = text
      .replace(/^import .* from "\.\.\/typechain-types";\n/m, "")
      .replaceAll(`new ${placeholder}__factory()`, `await ethers.getContractFactory("${placeholder}")`)
      .replace(/^import (\{.*\}) from (".*");$/gm, "const $1 = require($2);");
    return { extension: layout.esm ? "cjs" : "js", text: text.replaceAll(placeholder, name) };
  }

  // TypeChain gives every name a capital.
  const factory = `${name[0].toUpperCase()}${name.slice(1)}__factory`;
  const types = JSON.stringify(importPath(layout.tests, layout.typechain));
  text = text
    .replace(new RegExp(`${placeholder}(__factory)?`, "g"), (match) => (match === placeholder ? name : factory))
    .replace('"../typechain-types"', () => types);
  return { extension: "ts", text };
}

function importPath(from: string, to: string): string {
  const parts = path.relative(from, to).split(path.sep);
  return (parts[0] === ".." ? parts : [".", ...parts]).join("/");
}
