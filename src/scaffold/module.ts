import path from "node:path";
import { checkContractName } from "./name";
import { readModuleTemplate, renderContract, renderTest } from "./templates";
import { writeAll } from "./write";

/** A project's folders, as absolute paths. */
export interface ProjectLayout {
  root: string;
  sources: string;
  tests: string;
  /** Where TypeChain writes. A project without it cannot run a typed test. */
  typechain?: string;
}

/** What the user asked for. */
export interface ModuleRequest {
  name: string;
  preset: string;
  force: boolean;
}

/** The absolute paths of the files that were written. */
export interface Scaffold {
  contract: string;
  test?: string;
}

/** Writes a module and its test from a preset. A refusal writes nothing. */
export function scaffoldModule(layout: ProjectLayout, { name, preset, force }: ModuleRequest): Scaffold {
  const template = readModuleTemplate(preset);
  checkContractName(name, template);

  const scaffold: Scaffold = { contract: path.join(layout.sources, `${name}.sol`) };
  const files = new Map([[scaffold.contract, renderContract(template, name)]]);
  if (layout.typechain !== undefined) {
    scaffold.test = path.join(layout.tests, `${name}.test.ts`);
    files.set(scaffold.test, renderTest(template, name, importPath(layout.tests, layout.typechain)));
  }
  writeAll(layout.root, files, force);
  return scaffold;
}

function importPath(from: string, to: string): string {
  const parts = path.relative(from, to).split(path.sep);
  return (parts[0] === ".." ? parts : [".", ...parts]).join("/");
}
