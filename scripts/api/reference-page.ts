import { anchorsOf } from "../manual/markdown.js";
import type { Declared, PublicName } from "./public-names.js";

const INTRODUCTION = `# API

<!-- \`npm run api -- --accept\` writes this page from the doc comments. Edit those, and not this file. -->

This page lists every public name with its doc comment. The guides explain how they work together, and
[Options and limits](options.md) lists the environment variables. If Fermata is installed under another name, that name
takes the place of \`fermata-holochain\`.`;

const UNEXPORTED = `## Types that signatures name

These cannot be imported. You meet them as the options and the results of the names above. The types of Holochain's own
data, such as the fields of an action, are left out here, and are in the package's declarations.`;

interface Entry {
  title: string;
  declared: Declared;
}

/** The manual's API page: for each entry point an index, and then the names that belong to it. */
export function referencePage(declarations: Declared[], entryPoints: string[]): string {
  const entriesOf = (entryPoint?: string): Entry[] =>
    declarations
      .filter((declared) => homeOf(declared) === entryPoint)
      .map((declared) => ({ title: namesIn(declared, entryPoint)[0] ?? declared.name, declared }))
      .sort((a, b) => a.title.localeCompare(b.title, "en") || a.declared.file.localeCompare(b.declared.file, "en"));
  const sections = entryPoints.map(entriesOf);

  // A name that several entry points use gets a numbered anchor, in the order of the page.
  const entries = sections.flat();
  const anchors = anchorsOf(entries.map(({ title }) => title));
  const index = (entryPoint: string, label: string, areTypes: boolean): string => {
    const links = entries.flatMap(({ declared }, place) =>
      isType(declared) === areTypes
        ? namesIn(declared, entryPoint).map((name) => `[\`${name}\`](#${anchors[place]})`)
        : [],
    );
    return links.length > 0 ? `${label}: ${links.join(", ")}.` : "";
  };

  const parts = entryPoints.flatMap((entryPoint, place) => [
    `## \`${pathOf(entryPoint)}\``,
    index(entryPoint, "Values", false),
    index(entryPoint, "Types", true),
    ...sections[place].map(section),
  ]);
  return `${[INTRODUCTION, ...parts, UNEXPORTED, ...entriesOf().map(section)].filter(Boolean).join("\n\n")}\n`;
}

function section({ title, declared }: Entry): string {
  const exported = new Set(declared.exports.map(({ name }) => name));
  const aliases = [...exported].filter((name) => name !== title).map((name) => `It is also exported as \`${name}\`.`);
  if (title !== declared.name && !exported.has(declared.name)) aliases.push(`Signatures call it \`${declared.name}\`.`);
  return [
    `### \`${title}\``,
    // With a word after `ts`, the tests do not take the block for an example to run.
    `\`\`\`ts declaration\n${declared.signatures.join("\n")}\n\`\`\``,
    [prose(declared.comment), ...aliases].join(" "),
    declared.members.map(listItem).join("\n"),
  ]
    .filter(Boolean)
    .join("\n\n");
}

function listItem({ signatures, comment }: PublicName): string {
  const onOneLine = signatures.map((text) => text.replace(/\/\*\*.*?\*\//gs, "").replace(/\s+/g, " "));
  return `- ${onOneLine.map((text) => `\`${text}\``).join("<br>")}<br>\n  ${prose(comment)}`;
}

function prose(comment: string): string {
  return comment.replace(/@param (\w+)/g, "`$1`:").replace(/\s+/g, " ");
}

/** What the root shares with a narrower entry point is described under that one. */
function homeOf({ exports }: Declared): string | undefined {
  return exports.at(-1)?.entryPoint;
}

/** The name that it is declared with comes first. */
function namesIn(declared: Declared, entryPoint?: string): string[] {
  const names = declared.exports.filter((place) => place.entryPoint === entryPoint).map(({ name }) => name);
  return names.sort((a, b) => Number(b === declared.name) - Number(a === declared.name));
}

function isType({ signatures }: Declared): boolean {
  return signatures.every((signature) => /^(type|interface) /.test(signature));
}

function pathOf(entryPoint: string): string {
  return entryPoint === "index" ? "fermata-holochain" : `fermata-holochain/${entryPoint}`;
}
