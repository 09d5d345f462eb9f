import { FLAGS } from "../protocol/flags";
import type { Preset } from "./presets";
import type { ScaffoldSettings } from "./settings";

const MARKER = /^\s*\/\/ #(if|else|endif)\b(.*)$/;

/**
 * Keeps the lines of a template that apply. Between `// #if a && !b || c`, `// #else` and `// #endif`, a name is a
 * flag, `bidToken` or a key of `facts`. Blocks may nest.
 */
export function applyConditions(
  template: string,
  { flags, bidToken }: ScaffoldSettings,
  facts: Readonly<Record<string, boolean>> = {},
): string {
  const isOn = (name: string): boolean => {
    if (name in facts) return facts[name];
    const flag = FLAGS.find((known) => known === name);
    if (flag === undefined && name !== "bidToken") throw new Error(`A template tests ${name}, which is not a flag.`);
    return flag === undefined ? bidToken !== undefined : flags.includes(flag);
  };
  const holds = (term: string): boolean => (term.startsWith("!") ? !isOn(term.slice(1)) : isOn(term));

  const open: boolean[] = [];
  const lines = template.split("\n").filter((line) => {
    const [, marker, condition] = MARKER.exec(line) ?? [];
    if (marker === "if") {
      const alternatives = condition.replaceAll(" ", "").split("||");
      open.push(alternatives.some((all) => all.split("&&").every(holds)));
    } else if (marker === "else") open.push(!open.pop());
    else if (marker === "endif") open.pop();
    return marker === undefined && open.every(Boolean);
  });
  return lines
    .join("\n")
    .replace(/\n{3,}/g, "\n\n")
    .replace(/\n\n(?= *\})/g, "\n");
}

/**
 * Puts a check of each flag that the preset needs or refuses in place of the line `// #flags`. Scaffolding refuses an
 * unsafe flag, and these catch one that is changed in the contract later.
 */
export function withFlagChecks(
  template: string,
  { needs = {}, refuses = {} }: Preset,
  check: (flag: string, value: boolean) => string,
): string {
  const checks = (reasons: Record<string, string>, value: boolean): string[] =>
    Object.entries(reasons).flatMap(([flag, reason]) => [`// ${value ? "On" : "Off"}: ${reason}.`, check(flag, value)]);
  return template.replace(/^( *)\/\/ #flags$/m, (_line, indent: string) =>
    [...checks(needs, true), ...checks(refuses, false)].map((line) => indent + line).join("\n"),
  );
}
