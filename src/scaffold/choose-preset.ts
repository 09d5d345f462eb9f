import { AtlasError } from "../base/errors";
import { findPreset, type Kind, listPresets, type Preset } from "./presets";

/** The preset that was named. With none, a person at a terminal is asked, and a script gets the default. */
export async function choosePreset(kind: Kind, typed?: string): Promise<Preset> {
  const atTerminal = process.stdin.isTTY && process.stdout.isTTY && !process.env.CI;
  if (typed !== undefined || !atTerminal) return findPreset(kind, typed);

  const { isCancel, select } = await import("@clack/prompts");
  const options = listPresets(kind).map(({ name, summary }) => ({ value: name, hint: summary }));
  const answer = await select({ message: `Which kind of ${kind}?`, options });
  if (isCancel(answer)) throw new AtlasError("CANCELLED", "No preset was chosen.", "Nothing was written.");
  return findPreset(kind, answer);
}
