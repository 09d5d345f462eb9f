import path from "node:path";
import { applyConditions } from "./conditions";
import type { ProjectLayout } from "./layout";
import { capitalized } from "./name";
import type { Preset } from "./presets";
import type { ScaffoldSettings } from "./settings";

/** A preset's test for the user's contract, in the project's language. Templates hold no type syntax, for this. */
export function renderTest(
  preset: Preset,
  name: string,
  settings: ScaffoldSettings,
  layout: ProjectLayout,
): { extension: string; text: string } {
  let text = applyConditions(preset.test, settings).replace(/^( *)\/\/ #flags$/m, (_line, indent: string) =>
    flagAssertions(preset).replace(/^/gm, indent),
  );
  if (settings.bidToken) {
    text = text
      .replace("BID_TOKEN = ethers.ZeroAddress", `BID_TOKEN = "${settings.bidToken}"`)
      .replace(/deployModule\(new \w+\(\)[^)]*/g, "$&, BID_TOKEN");
  }
  if (layout.hardhat === 3) text = forHardhat3(text);
  const { placeholder } = preset;

  if (layout.typechain === undefined) {
    text = text
      .replace(/^import .* from "\.\.\/typechain-types";\n/m, "")
      .replaceAll(`new ${placeholder}__factory()`, `await ethers.getContractFactory("${placeholder}")`)
      .replaceAll(placeholder, name);
    return asJavaScript(text, layout);
  }

  const factory = `${capitalized(name)}__factory`;
  const types = JSON.stringify(importPath(layout.tests, layout.typechain) + (layout.hardhat === 3 ? "/index.js" : ""));
  text = text
    .replace(new RegExp(`${placeholder}(__factory)?`, "g"), (match) => (match === placeholder ? name : factory))
    .replace('"../typechain-types"', () => types);
  return { extension: "ts", text };
}

/** A template as a JavaScript file: an ES module for Hardhat 3, and CommonJS for Hardhat 2. */
export function asJavaScript(text: string, layout: ProjectLayout): { extension: string; text: string } {
  if (layout.hardhat === 3) return { extension: "js", text };
  const required = text.replace(/^import (\{.*\}) from (".*");$/gm, "const $1 = require($2);");
  return { extension: layout.esm ? "cjs" : "js", text: required };
}

// Scaffolding refuses an unsafe flag, and these catch one that is changed in the contract later.
function flagAssertions({ needs = {}, refuses = {} }: Preset): string {
  const assertions = (reasons: Record<string, string>, value: boolean): string[] =>
    Object.entries(reasons).flatMap(([flag, reason]) => [
      `// ${value ? "On" : "Off"}: ${reason}.`,
      `expect(flags.${flag}, "${flag}").to.equal(${value});`,
    ]);
  return [...assertions(needs, true), ...assertions(refuses, false)].join("\n");
}

// On Hardhat 3, ethers and the network helpers belong to a connection.
function forHardhat3(text: string): string {
  return text
    .replace(/^import \{ loadFixture \} .*\n/m, "")
    .replace('import { ethers } from "hardhat"', 'import { network } from "hardhat"')
    .replace("\n\n", "\n\nconst { ethers, networkHelpers } = await network.create();\n\n")
    .replaceAll("loadFixture(", "networkHelpers.loadFixture(");
}

function importPath(from: string, to: string): string {
  const parts = path.relative(from, to).split(path.sep);
  return (parts[0] === ".." ? parts : [".", ...parts]).join("/");
}
