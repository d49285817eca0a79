import { printableLines } from "./wording.js";

/** HTML that is ours. Anything else that goes into a page is escaped on the way. */
export class Markup {
  constructor(readonly html: string) {}
}

type Part = string | number | false | Markup | Part[];

export function markup(literals: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(literals.reduce((all, literal, index) => all + htmlOf(parts[index - 1]) + literal));
}

function htmlOf(part: Part): string {
  if (part instanceof Markup) return part.html;
  if (Array.isArray(part)) return part.map(htmlOf).join("");
  if (part === false) return "";
  return printableLines(String(part)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
