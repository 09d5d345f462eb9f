import { AtlasError } from "../base/errors";
import { echo } from "../base/text";
import { isFoundryProject } from "./foundry-config";
import { type ProjectLayout, TEST_FORMS, type TestForm } from "./layout";
import type { Preset } from "./presets";

const TOOLBOXES = {
  2: { mocha: "@nomicfoundation/hardhat-toolbox@6", viem: "@nomicfoundation/hardhat-toolbox-viem@4" },
  3: { mocha: "@nomicfoundation/hardhat-toolbox-mocha-ethers", viem: "@nomicfoundation/hardhat-toolbox-viem" },
};

/** The forms that `--tests` lists, or else the one that the project can run as it is. */
export function chooseForms(typed: string | undefined, preset: Preset, layout: ProjectLayout): TestForm[] {
  if (typed === undefined) return [preset.tests.find((form) => canRun(form, layout)) ?? preset.tests[0]];

  const names = typed.toLowerCase().match(/[^\s,]+/g) ?? [""];
  const unknown = names.find((name) => !TEST_FORMS.some((form) => form === name));
  if (unknown !== undefined) {
    const remedy = `Use ${TEST_FORMS.join(", ")}, or several with commas between them.`;
    throw new AtlasError("INVALID_ARGUMENT", `--tests cannot be "${echo(unknown)}".`, remedy);
  }
  const forms = TEST_FORMS.filter((form) => names.includes(form));
  const missing = forms.find((form) => !preset.tests.includes(form));
  if (missing === undefined) return forms;
  const remedy = `Use --tests ${preset.tests.join(" or ")}.`;
  throw new AtlasError("INVALID_ARGUMENT", `The ${preset.name} preset has no ${missing} test.`, remedy);
}

/** Sentences on what the project needs before it can run these forms. */
export function toolboxNotes(forms: TestForm[], layout: ProjectLayout, wereChosen: boolean): string[] {
  const scripts = forms.filter((form) => form !== "solidity");
  const notes = scripts
    .filter((form) => !canRun(form, layout))
    .map((form) => `The ${form} test needs its toolbox: ${howToAdd(form, layout)}.`);
  if (!wereChosen && scripts.length === 0) {
    notes.push(
      `The project has no toolbox, so the test is in Solidity. For a Mocha test, ${howToAdd("mocha", layout)}.`,
    );
  }
  const { tests, testFolders, hardhat, viem } = layout;
  const hasBoth = (["mocha", "viem"] as const).every((form) => forms.includes(form) || canRun(form, layout));
  if (scripts.length > 0 && hasBoth && hardhat === 3 && viem !== "mocha" && (testFolders?.viem ?? tests) === tests) {
    notes.push(
      'Mocha and node:test share a folder here, and each fails on the files of the other. Set paths: { tests: { mocha: "test/mocha", nodejs: "test/node" } } in the config, and move each test to its own.',
    );
  }
  return notes;
}

/** The commands that run these forms. */
export function testCommand(forms: TestForm[], layout: ProjectLayout): string {
  const needsForge = forms.includes("solidity") && (layout.hardhat !== 3 || isFoundryProject(layout));
  if (!needsForge) return "npx hardhat test";
  return forms.length > 1 ? "npx hardhat test, and forge test" : "forge test";
}

function canRun(form: TestForm, layout: ProjectLayout): boolean {
  if (form === "solidity") return layout.hardhat === 3 || isFoundryProject(layout);
  return form === "mocha" ? layout.toolbox : layout.viem !== undefined;
}

function howToAdd(form: "mocha" | "viem", { hardhat }: ProjectLayout): string {
  const toolbox = TOOLBOXES[hardhat === 3 ? 3 : 2][form];
  const where = hardhat === 3 ? "add it to the config's plugins" : "import it in the config";
  return `run npm install --save-dev ${toolbox} and ${where}`;
}
