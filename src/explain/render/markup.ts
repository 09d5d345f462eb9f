import { escapeHtml } from "../../base/text";

/** HTML that is known to be safe, because `markup` made it. */
export class Markup {
  constructor(readonly text: string) {}
}

type Part = string | number | Markup | false | undefined | Part[];

/** A template in which every value is escaped, unless it is itself the result of one. */
export function markup(strings: TemplateStringsArray, ...values: Part[]): Markup {
  return new Markup(String.raw({ raw: strings }, ...values.map(escapePart)));
}

function escapePart(part: Part): string {
  if (part instanceof Markup) return part.text;
  if (Array.isArray(part)) return part.map(escapePart).join("");
  if (part === false || part === undefined) return "";
  return escapeHtml(String(part));
}
