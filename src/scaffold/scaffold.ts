import path from "node:path";
import { flagNotes } from "./flag-changes";
import type { ProjectLayout } from "./layout";
import { checkContractName, checkNameIsFree } from "./name";
import type { Preset } from "./presets";
import { addAtlasRemapping } from "./remappings-file";
import { renderBot } from "./render-bot";
import { renderContract } from "./render-contract";
import { renderTest } from "./render-test";
import { requirementNotes } from "./requirements";
import { type ModuleOptions, resolveSettings } from "./settings";
import { checkWritable, writeAll } from "./write";

/** What the user asked for. */
export interface ScaffoldRequest extends ModuleOptions {
  name: string;
  /** Also write the preset's bot. */
  bot?: boolean;
  force?: boolean;
  dryRun?: boolean;
}

/** What was written, or in a dry run would have been. */
export interface Scaffold {
  preset: string;
  written: boolean;
  /** The contract, its test and any bot, with absolute paths. */
  files: { path: string; text: string }[];
  notes: string[];
}

/** Writes a contract and its test from a preset. A refusal writes nothing. */
export function scaffold(layout: ProjectLayout, preset: Preset, request: ScaffoldRequest): Scaffold {
  const { name, force = false, dryRun = false } = request;
  checkContractName(name, preset);
  const settings = resolveSettings(name, preset, request);

  const test = renderTest(preset, name, settings, layout);
  const files = [
    { path: path.join(layout.sources, `${name}.sol`), text: renderContract(preset, name, settings) },
    { path: path.join(layout.tests, `${name}.test.${test.extension}`), text: test.text },
  ];
  const notes = [...(preset.kind === "module" ? flagNotes(settings.flags) : []), ...requirementNotes(preset, layout)];
  if (settings.bidToken) {
    notes.push(
      "The bid token is a constructor argument: the test passes this one, and you give atlas:deploy each chain's own.",
    );
  }
  if (request.bot) {
    const { command, ...file } = renderBot(preset, name, layout);
    files.push(file);
    notes.push(`Start the bot with ${command}, once the variables named at its top are set.`);
  }
  checkWritable(layout.root, files, force);
  checkNameIsFree(name, layout, files[0].path);
  if (!dryRun) writeAll(layout.root, files);
  notes.push(...addAtlasRemapping(layout, dryRun));
  return { preset: preset.name, written: !dryRun, files, notes };
}
