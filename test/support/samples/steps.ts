import type { Tokens } from "marked";
import { tokensOf } from "../markdown";

const MARK = /^<!-- (?:Hardhat ([23]): )?(file|edit|excerpt|run|fails|start|output|not run)(?::? (.+))? -->$/;

/** A code block, and what the comment before it says to do with it. */
export interface Step {
  /**
   * - `file PATH` writes the block, `edit PATH` applies it as a diff, and `excerpt PATH` finds it in that file.
   * - `run` runs its commands, `fails` expects exit code 1 of them, and `start` leaves `atlas:node` running.
   * - `output` finds it in what the last command printed.
   * - `not run: REASON` leaves it out.
   */
  action: "file" | "edit" | "excerpt" | "run" | "fails" | "start" | "output" | "not run";
  /** The path or the reason. */
  subject: string;
  /** Set by a comment that starts with "Hardhat 2: " or "Hardhat 3: ". */
  only?: number;
  text: string;
}

/** The steps of a page. Throws for a code block that has no comment. */
export function stepsOf(markdown: string): Step[] {
  const tokens = tokensOf(markdown).filter(({ type }) => type !== "space");
  return tokens.flatMap((token, index) => {
    if (token.type !== "code") return [];
    const { text } = token as Tokens.Code;
    const [, only, action, subject = ""] = MARK.exec(tokens[index - 1]?.raw.trim()) ?? [];
    if (!action || Boolean(subject) !== ["file", "edit", "excerpt", "not run"].includes(action)) {
      throw new Error(`Put <!-- run -->, <!-- not run: REASON --> or another mark of steps.ts before:\n${text}`);
    }
    return [{ action: action as Step["action"], subject, only: only ? Number(only) : undefined, text }];
  });
}

/**
 * The steps for one Hardhat. A page may give that Hardhat's own steps after the ones that both share, so its setup comes
 * first, and its edit straight after the file that it changes.
 */
export function stepsOn(major: number, steps: Step[]): Step[] {
  const run = steps.filter(({ action }) => action !== "not run");
  const own = run.filter(({ only }) => only === major);
  const edits = own.filter(({ action }) => action === "edit");
  const shared = run.flatMap((step) => {
    if (step.only !== undefined) return [];
    return [step, ...edits.filter(({ subject }) => step.action === "file" && subject === step.subject)];
  });
  const unplaced = edits.find((edit) => !shared.includes(edit));
  if (unplaced) throw new Error(`No shared block writes ${unplaced.subject}.`);
  return [...own.filter((step) => !edits.includes(step)), ...shared];
}

/** Applies a diff whose hunks are separated by `@@` lines. Each must fit exactly one place. */
export function applyDiff(source: string, diff: string): string {
  return diff.split(/^@@.*\n/m).reduce((text, hunk) => {
    const lines = hunk.replace(/\n$/, "").split("\n");
    const side = (other: string) => lines.flatMap((line) => (line[0] === other ? [] : `${line.slice(1)}\n`)).join("");
    const parts = text.split(side("+"));
    if (parts.length !== 2) throw new Error(`This hunk fits ${parts.length - 1} places:\n${hunk}`);
    return parts.join(side("-"));
  }, source);
}

/**
 * Whether some lines of `printed` are the ones `shown`. A line of `…` stands for any lines, and `…` in a line for any
 * text. Addresses and measured gas and costs change with the compiler and the runtime, so any others do in their place.
 */
export function shows(printed: string, shown: string): boolean {
  const escape = (text: string) => text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
  const lines = stable(shown).split("\n");
  const patterns = lines.map((line) => (line === "…" ? "(.*\n)*?" : `${escape(line).replaceAll("…", ".*")}\n`));
  return new RegExp(`^${patterns.join("")}`, "m").test(`${stable(printed)}\n`);
}

function stable(text: string): string {
  return text
    .replace(/\b0x([\da-f]{40,}|[\da-f]{4}…[\da-f]{4})\b/gi, "ADDRESS")
    .replace(/[\d,]+(?= \/ [\d,]+ gas)|(?<!\/ [\d,]*)[\d,]+(?= gas\b)|\b0\.00\d+|[\d.]+(?= gwei)/g, "FIGURE")
    .replace(/ \(\d+m?s\)$/gm, "")
    .split("\n")
    .map((line) => line.trim().replace(/ +/g, " "))
    .filter(Boolean)
    .join("\n");
}
