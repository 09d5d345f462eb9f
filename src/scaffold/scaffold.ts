import path from "node:path";
import { flagNotes } from "./flag-changes";
import { foundryChange } from "./foundry-config";
import type { ProjectLayout } from "./layout";
import { checkContractName, checkNameIsFree } from "./name";
import { parseSubfolder } from "./paths";
import type { Preset } from "./presets";
import { addAtlasRemapping } from "./remappings-file";
import { renderBot } from "./render-bot";
import { renderContract } from "./render-contract";
import { requirementNotes } from "./requirements";
import { type ModuleOptions, resolveSettings } from "./settings";
import { testFiles } from "./test-files";
import { chooseForms, testCommand, toolboxNotes } from "./test-forms";
import { checkWritable, writeAll } from "./write";

/** What the user asked for. */
export interface ScaffoldRequest extends ModuleOptions {
  name: string;
  /** The forms of test, with commas between them. Default: the one that fits the project. */
  tests?: string;
  /** A subfolder of the source and test folders. */
  dir?: string;
  /** Also write the preset's bot. */
  bot?: boolean;
  force?: boolean;
  dryRun?: boolean;
}

/** What was written, or in a dry run would have been. */
export interface Scaffold {
  preset: string;
  written: boolean;
  /** The contract, its tests and any bot, with absolute paths. */
  files: { path: string; text: string }[];
  notes: string[];
  /** What runs the tests. */
  testCommand: string;
}

/** Writes a contract and its tests from a preset. A refusal writes nothing. */
export function scaffold(layout: ProjectLayout, preset: Preset, request: ScaffoldRequest): Scaffold {
  const { name, force = false, dryRun = false } = request;
  checkContractName(name, preset);
  const settings = resolveSettings(name, preset, request);
  const forms = chooseForms(request.tests, preset, layout);
  const subfolder = parseSubfolder(request.dir, layout);

  const contract = path.join(layout.sources, subfolder, `${name}.sol`);
  const files = [
    { path: contract, text: renderContract(preset, name, settings) },
    ...testFiles(preset, layout, { name, settings, forms, subfolder, contract }),
  ];
  const notes = [
    ...(preset.kind === "module" ? flagNotes(settings.flags) : []),
    ...requirementNotes(preset, layout),
    ...toolboxNotes(forms, layout, request.tests !== undefined),
  ];
  if (settings.bidToken) {
    notes.push(
      "The bid token is a constructor argument: the test passes this one, and you give atlas:deploy each chain's own.",
    );
  }
  if (request.bot) {
    const bot = renderBot(preset, layout, { name, forms, subfolder });
    files.push(...bot.files);
    notes.push(`Start the bot with ${bot.command}, once the variables named in its config are set.`);
  }
  checkWritable(layout.root, files, force);
  checkNameIsFree(name, layout, contract);
  const foundry = forms.includes("solidity") ? foundryChange(layout, dryRun) : { notes: [] };
  if (!dryRun) writeAll(layout.root, foundry.file ? [...files, foundry.file] : files);
  notes.push(...foundry.notes, ...addAtlasRemapping(layout, dryRun));
  return { preset: preset.name, written: !dryRun, files, notes, testCommand: testCommand(forms, layout) };
}
