import path from "node:path";
import { solidityTestFolder } from "./foundry-config";
import type { ProjectLayout, TestForm } from "./layout";
import { importPath } from "./paths";
import type { Preset } from "./presets";
import { renderSolidityTest } from "./render-solidity-test";
import { renderTest } from "./render-test";
import type { ScaffoldSettings } from "./settings";

/** The tests to write for one contract. */
export interface TestPlan {
  name: string;
  settings: ScaffoldSettings;
  forms: TestForm[];
  /** `--dir`, checked. */
  subfolder: string;
  /** The contract's file. */
  contract: string;
}

/** A test file for each form, in the folder that its runner reads. */
export function testFiles(preset: Preset, layout: ProjectLayout, plan: TestPlan): { path: string; text: string }[] {
  const { name, settings, forms, subfolder } = plan;
  const viemFolder = layout.testFolders?.viem ?? layout.tests;
  return forms.map((form) => {
    if (form === "solidity") {
      const folder = path.join(solidityTestFolder(layout), subfolder);
      const contractPath = importPath(folder, plan.contract);
      const text = renderSolidityTest(preset, name, settings, { contractPath, layout });
      return { path: path.join(folder, `${name}.t.sol`), text };
    }
    const folder = path.join(form === "viem" ? viemFolder : layout.tests, subfolder);
    const { extension, text } = renderTest(preset, name, settings, { form, layout, folder });
    // Of two tests in one folder, the plain name goes to the one that the project can run, and else to Mocha's.
    const plain = layout.viem && !layout.toolbox ? "viem" : "mocha";
    const sharesFolder = viemFolder === layout.tests && forms.includes("mocha") && forms.includes("viem");
    const suffix = sharesFolder && form !== plain ? `.${form}` : "";
    return { path: path.join(folder, `${name}${suffix}.test.${extension}`), text };
  });
}
