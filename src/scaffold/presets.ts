import { readdirSync } from "node:fs";
import path from "node:path";
import { readText } from "../base/files";
import { type Flag, FLAGS } from "../protocol/flags";
import { TEST_FORMS, type TestForm } from "./layout";
import { packageFile } from "./package-files";
import { pickName } from "./pick-name";

/** What a preset makes. */
export type Kind = "module" | "solver";

/** A preset's preset.json. Each reason is a clause that can follow a colon. */
interface Manifest {
  /** Its place in the list. The first is the default. */
  order: number;
  summary: string;
  /** Whether its contract compiles only for Cancun or later. */
  cancun?: boolean;
  /** The flags that must stay on, each with the reason. */
  needs?: Partial<Record<Flag, string>>;
  /** The flags that must stay off, each with the reason. */
  refuses?: Partial<Record<Flag, string>>;
  /** Why `--bid-token` does not apply, if it does not. */
  fixedBidToken?: string;
  /** The lowest gas limits under which the preset still works. */
  minGas?: { solver?: number; dapp?: number };
  /** The forms of test that it offers. Default: all, or without a `.t.sol` file the other two. */
  tests?: TestForm[];
  /** The packages that the user must install, each as `name` or `name@range`. */
  packages?: string[];
}

/** A folder of templates/: a contract and its tests, under the contract name `placeholder`. */
export interface Preset extends Manifest {
  kind: Kind;
  name: string;
  placeholder: string;
  contract: string;
  /** The source of the viem and Mocha tests. */
  test: string;
  solidityTest?: string;
  tests: TestForm[];
  /** The flags that the contract has on. */
  flags: Flag[];
  /** What its constructor takes besides Atlas, WETH and its governance or owner, as in `address router`. */
  arguments: string[];
}

/** Every preset of a kind, the default first. */
export function listPresets(kind: Kind): Preset[] {
  return readdirSync(packageFile("templates", `${kind}s`))
    .map((name) => readPreset(kind, name))
    .sort((a, b) => a.order - b.order);
}

/** The preset that a user means, or the default. */
export function findPreset(kind: Kind, typed?: string): Preset {
  const presets = listPresets(kind);
  if (typed === undefined) return presets[0];
  const names = presets.map(({ name }) => name);
  return presets[names.indexOf(pickName(typed, names, "UNKNOWN_PRESET", `${kind} preset`))];
}

function readPreset(kind: Kind, name: string): Preset {
  const read = (file: string): string => readTemplate(`${kind}s`, name, file);
  const files = readdirSync(packageFile("templates", `${kind}s`, name));
  const [placeholder] = files.flatMap((file) => /^\w+(?=\.sol$)/.exec(file) ?? []);
  const contract = read(`${placeholder}.sol`);
  const [, parameters] = new RegExp(`contract ${placeholder} .*?constructor\\((.*?)\\)`, "s").exec(contract) ?? [];
  const manifest = JSON.parse(read("preset.json")) as Manifest;
  const readTest = (file: string): string =>
    withIncludes(read(file), path.extname(file)).replaceAll("ThisContract", placeholder);
  const solidityTest = files.includes(`${placeholder}.t.sol`) ? readTest(`${placeholder}.t.sol`) : undefined;
  return {
    ...manifest,
    kind,
    name,
    placeholder,
    contract,
    test: readTest(`${placeholder}.test.ts`),
    solidityTest,
    tests: manifest.tests ?? TEST_FORMS.filter((form) => form !== "solidity" || solidityTest !== undefined),
    flags: FLAGS.filter((flag) => contract.includes(` ${flag}: true`)),
    arguments: parameters
      .split(",")
      .slice(kind === "module" ? 1 : 2, -1)
      .map((parameter) =>
        parameter
          .trim()
          .replace(/ memory |_$/g, " ")
          .trim(),
      ),
  };
}

/** Puts templates/shared/NAME.ts.txt or NAME.sol.txt in place of each line `// #include NAME`, with that line's indentation. */
function withIncludes(test: string, extension: string): string {
  return test.replace(/^( *)\/\/ #include ([\w-]+)\n/gm, (_line, indent: string, name: string) =>
    withIncludes(readTemplate("shared", `${name}${extension}.txt`), extension).replace(/^(?=.)/gm, indent),
  );
}

function readTemplate(...parts: string[]): string {
  return readText(packageFile("templates", ...parts));
}
