import type { SourceUnit } from "solidity-ast";
import { closest } from "fastest-levenshtein";
import { quoted } from "../base/text";
import { type Finding, RULES } from "./findings";
import type { Program } from "./program";

const DIRECTIVE = /atlas-check-disable([\w-]*)([^\r\n]*)/g;
const FORM = "// atlas-check-disable-next-line RULE -- the reason";

/** Drops the findings that a comment waives, and adds one for each waiver that cannot work. */
export function applyWaivers(program: Program, contract: string, findings: Finding[]): Finding[] {
  const waivers = program.ownFiles().flatMap((unit) => waiversIn(program, unit));
  const broken = waivers.flatMap(({ file, line, rules, covers }): Finding[] => {
    const finding = { rule: "unknown-waiver", severity: "warning", contract, file, line } as const;
    if (covers === undefined || rules.length === 0) {
      return [
        { ...finding, message: "This waiver does nothing: it must name a line and a rule.", fix: `Write ${FORM}` },
      ];
    }
    return rules
      .filter((rule) => !(RULES as readonly string[]).includes(rule))
      .map((rule) => ({
        ...finding,
        message: `This waiver names ${quoted(rule)}, which is not a rule.`,
        fix: `Did you mean ${closest(rule, RULES)}? A reason goes after " -- ".`,
      }));
  });
  const isWaived = ({ file, line, rule }: Finding): boolean =>
    waivers.some((waiver) => waiver.file === file && waiver.covers === line && waiver.rules.includes(rule));
  return [...findings.filter((finding) => !isWaived(finding)), ...broken];
}

interface Waiver {
  file: string;
  line: number;
  covers: number | undefined;
  rules: string[];
}

function waiversIn(program: Program, unit: SourceUnit): Waiver[] {
  const source = program.textOf(unit);
  return source.comments.flatMap(({ start, text }) =>
    [...text.replace(/\*\/$/, "").matchAll(DIRECTIVE)].map(({ index, 1: form, 2: rest }) => {
      const line = source.lineAt(start + index);
      const lineEnd = start + index + "atlas-check-disable".length + form.length + rest.length;
      const next = source.nextCodeLine(lineEnd);
      const names = Buffer.from(rest, "latin1")
        .toString()
        .split(/\s--|:\s/)[0];
      return {
        file: program.fileOf(unit),
        line,
        covers: new Map([
          ["-line", line],
          ["-next-line", next],
        ]).get(form),
        rules: names.split(/[\s,]+/).filter((name) => name !== ""),
      };
    }),
  );
}
