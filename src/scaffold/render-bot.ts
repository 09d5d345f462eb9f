import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { AtlasError } from "../base/errors";
import { inProjectLanguage, isTypeScript } from "./language";
import type { ProjectLayout } from "./layout";
import { packageFile } from "./package-files";
import { listPresets, type Preset } from "./presets";

/** The command that the templates show, which is Hardhat 2's. */
const TS_NODE = "node -r ts-node/register";

/** A preset's bot for the user's contract, in the project's language, with the command that runs it. */
export function renderBot(
  preset: Preset,
  name: string,
  layout: ProjectLayout,
): { path: string; text: string; command: string } {
  if (!existsSync(templateOf(preset))) {
    const withBots = listPresets("solver").filter((other) => existsSync(templateOf(other)));
    const remedy = `Use ${withBots.map((other) => `--preset ${other.name}`).join(" or ")}, or leave out --bot.`;
    throw new AtlasError("INVALID_ARGUMENT", `The ${preset.name} preset has no bot.`, remedy);
  }
  const template = readFileSync(templateOf(preset), "utf8").replaceAll("\r\n", "\n");
  const typed = isTypeScript(layout);
  const { extension, text } = inProjectLanguage(template, layout);
  // Node.js itself, and not npx, so that a signal reaches the bot. Hardhat 3 needs a release that can strip types.
  const runner = !typed ? "node" : layout.hardhat === 2 ? TS_NODE : "node --experimental-strip-types";
  const command = `${runner} bots/${name}.${extension}`;
  const { placeholder } = preset;
  const names = new RegExp(`${TS_NODE} bots/${placeholder}\\.ts|${placeholder}`, "g");
  return {
    path: path.join(layout.root, "bots", `${name}.${extension}`),
    text: text.replace(names, (match) => (match === placeholder ? name : command)),
    command,
  };
}

function templateOf({ kind, name, placeholder }: Preset): string {
  return packageFile("templates", `${kind}s`, name, `${placeholder}.bot.ts`);
}
