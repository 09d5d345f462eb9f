import path from "node:path";
import { applyConditions, withFlagChecks } from "./conditions";
import { inProjectLanguage, isTypeScript } from "./language";
import type { ProjectLayout } from "./layout";
import { capitalized } from "./name";
import { importPath } from "./paths";
import type { Preset } from "./presets";
import type { ScaffoldSettings } from "./settings";
import { fitLines } from "./syntax/fit-lines";
import { organizeImports } from "./syntax/imports";
import { pattern } from "./syntax/pattern";
import { rewrite } from "./syntax/tree";
import { toEthers } from "./to-ethers";
import { toHardhat2 } from "./to-hardhat2";

/** The forms that come from a test in TypeScript. */
export type ScriptForm = "mocha" | "viem";

/** A test's text, and its file's extension. */
export interface RenderedTest {
  extension: string;
  text: string;
}

/** Where a test goes. `folder` is the project's test folder unless given. */
export interface TestTarget {
  form: ScriptForm;
  layout: ProjectLayout;
  folder?: string;
}

/** A preset's test for the user's contract, for the project's toolbox, Hardhat and language. */
export function renderTest(preset: Preset, name: string, settings: ScaffoldSettings, target: TestTarget): RenderedTest {
  const { form, layout, folder } = target;
  let source = withFlagChecks(
    applyConditions(preset.test, settings, {
      viem: form === "viem",
      router: preset.arguments.includes("address router"),
    }),
    preset,
    (flag, value) => `assert.equal(flags.${flag}, ${value}, "${flag}");`,
  );
  if (settings.bidToken) {
    source = rewrite(source, [
      pattern("const BID_TOKEN = zeroAddress;", `const BID_TOKEN = "${settings.bidToken}";`),
      pattern("atlas.deployModule($name)", "atlas.deployModule($name, [BID_TOKEN])"),
      pattern("atlas.deployModule($name, [...$args])", "atlas.deployModule($name, [...$args, BID_TOKEN])"),
    ]);
  }
  const { extension, text } = renderTestSource(source, form, layout, folder);
  const names = new RegExp(`${preset.placeholder}(__factory)?`, "g");
  const renamed = text.replace(names, (found) =>
    found === preset.placeholder ? name : `${capitalized(name)}__factory`,
  );
  return { extension, text: renamed };
}

/** Converts any test that is written for Hardhat 3, viem and node:test. It will lie in `folder`. */
export function renderTestSource(
  source: string,
  form: ScriptForm,
  layout: ProjectLayout,
  folder: string = layout.tests,
): RenderedTest {
  const { hardhat, typechain } = layout;
  const types = typechain && importPath(folder, hardhat === 3 ? path.join(typechain, "index.js") : typechain);
  const runsOnMocha = hardhat !== 3 || layout.viem === "mocha";
  let text =
    form === "mocha" ? toEthers(source, types) : organizeImports(source, runsOnMocha ? { "node:test": null } : {});
  if (hardhat !== 3) text = toHardhat2(text, form === "mocha" ? "ethers" : "viem");
  // Without TypeChain an ethers contract has no types, so the Mocha test is JavaScript there.
  return inProjectLanguage(fitLines(text), layout, form === "mocha" ? typechain !== undefined : isTypeScript(layout));
}
