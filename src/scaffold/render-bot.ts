// A preset's bot is PLACEHOLDER.bot.ts, which starts it, the parts beside it, such as PLACEHOLDER.config.ts and
// PLACEHOLDER.strategy.ts, and PLACEHOLDER.strategy.test.ts. They import each other as "./PLACEHOLDER.PART.js".
import { readdirSync } from "node:fs";
import path from "node:path";
import { AtlasError } from "../base/errors";
import { readText } from "../base/files";
import { inProjectLanguage, isTypeScript } from "./language";
import type { ProjectLayout, TestForm } from "./layout";
import { packageFile } from "./package-files";
import { importPath } from "./paths";
import { listPresets, type Preset } from "./presets";
import { renderTestSource, type ScriptForm } from "./render-test";

/** The command that the templates show, which is Hardhat 2's. */
const TS_NODE = "node -r ts-node/register";
const NEEDS_EXTENSION = '// @ts-ignore Node.js needs the ".ts", which tsc allows only with a setting.\n';

/** What a bot is written for. */
export interface BotPlan {
  name: string;
  /** The forms of the contract's tests. */
  forms: TestForm[];
  /** `--dir`, checked. */
  subfolder: string;
}

/** A bot's files, the one that starts it first, and the command that runs it. */
export interface RenderedBot {
  files: { path: string; text: string }[];
  command: string;
}

/** A preset's bot for the user's contract, in the project's language. */
export function renderBot(preset: Preset, layout: ProjectLayout, plan: BotPlan): RenderedBot {
  const { placeholder } = preset;
  const { name } = plan;
  const parts = partsOf(preset);
  if (!parts.includes("bot")) {
    const withBots = listPresets("solver").filter((other) => partsOf(other).includes("bot"));
    const remedy = `Use ${withBots.map((other) => `--preset ${other.name}`).join(" or ")}, or leave out --bot.`;
    throw new AtlasError("INVALID_ARGUMENT", `The ${preset.name} preset has no bot.`, remedy);
  }

  const bots = path.join(layout.root, "bots");
  const { extension } = inProjectLanguage("", layout);
  const command = `${runnerOf(layout)} bots/${name}.${extension}`;
  const names = new RegExp(`${TS_NODE} bots/${placeholder}\\.ts|${placeholder}(\\.\\w+\\.ts)?`, "g");
  const rename = (text: string): string =>
    text.replace(names, (found, file?: string) =>
      found.startsWith(TS_NODE) ? command : name + (file?.replace(/ts$/, extension) ?? ""),
    );
  // Hardhat 2 resolves an import as CommonJS does, which guesses any extension but .cjs.
  const imported = layout.hardhat === 3 || extension === "cjs" ? `.${extension}` : "";

  const files = ["bot", ...parts.filter((part) => part !== "bot")].map((part) => {
    const text = rename(inProjectLanguage(readPart(preset, part), layout).text);
    const file = part === "bot" ? name : `${name}.${part}`;
    return {
      path: path.join(bots, `${file}.${extension}`),
      text: imported === ".ts" ? forNode(text) : relink(text, ".", imported),
    };
  });

  const form = formOf(plan.forms, layout);
  const folder = path.join((form === "viem" && layout.testFolders?.viem) || layout.tests, plan.subfolder);
  const test = renderTestSource(readPart(preset, "strategy.test"), form, layout, folder);
  // Hardhat 3's loader finds a .ts file under .js, which tsc wants, but only for an importer in TypeScript.
  const fromTest = imported === ".ts" && test.extension === "ts" ? ".js" : imported;
  files.push({
    path: path.join(folder, `${name}.strategy.test.${test.extension}`),
    text: relink(rename(test.text), importPath(folder, bots), fromTest),
  });
  return { files, command };
}

/** Node.js itself, and not npx, so that a signal reaches the bot. Hardhat 3 needs a release that can strip types. */
function runnerOf(layout: ProjectLayout): string {
  if (!isTypeScript(layout)) return "node";
  return layout.hardhat === 2 ? TS_NODE : "node --experimental-strip-types";
}

/** The strategy's test touches no chain, so one form is enough: a chosen one that the project can run, if there is one. */
function formOf(chosen: TestForm[], layout: ProjectLayout): ScriptForm {
  const all: ScriptForm[] = ["mocha", "viem"];
  const runnable = all.filter((form) => (form === "mocha" ? layout.toolbox : layout.viem !== undefined));
  const fallback = layout.hardhat === 3 ? "viem" : "mocha";
  return [...runnable, ...all].find((form) => chosen.includes(form)) ?? runnable.at(0) ?? fallback;
}

/** Points the imports of the bot's parts at their folder, with this extension. */
function relink(text: string, folder: string, extension: string): string {
  return text.replace(/"\.\/([\w$]+\.\w+)\.js"/g, (_all, part: string) => `"${folder}/${part}${extension}"`);
}

/** Has each import that remains once types are stripped name the .ts file. */
function forNode(text: string): string {
  return text.replace(
    /^(import (?!type ).*"\.\/.*)\.js";$/gm,
    (_all, start: string) => `${NEEDS_EXTENSION}${start}.ts";`,
  );
}

function partsOf(preset: Preset): string[] {
  const part = new RegExp(`(?<=^${preset.placeholder}\\.)(?!test\\.)\\w+(?=\\.ts$)`);
  return readdirSync(folderOf(preset)).flatMap((file) => part.exec(file) ?? []);
}

function readPart(preset: Preset, part: string): string {
  return readText(path.join(folderOf(preset), `${preset.placeholder}.${part}.ts`));
}

function folderOf({ kind, name }: Preset): string {
  return packageFile("templates", `${kind}s`, name);
}
