import { realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { importNameOf, IS_BUILT, ownPackage } from "../../platform/index.js";
import { sourceOf } from "../../scenario/index.js";
import { stringLiteral, valueCode } from "../../shapes/index.js";
import { printable } from "../../trace/index.js";
import type { AuditFinding } from "../model/report.js";
import type { Subject } from "../model/subject.js";
import { indented } from "./script.js";

/** What the ribosome says of a trap or a limit, and what a TypeScript zome throws where Rust would have unwrapped. */
const CRASH = /The zome (panicked|trapped|overflowed|asked for more)|endless|Cannot (read|destr)|iterable/;

/** The functions that a test's statements use, each only if they do. */
export function helpersFor({ roles }: Subject, lines: string[]): string[] {
  const role = roles.length === 1 ? `role_name: ${stringLiteral(roles[0])}` : "role_name";
  const helpers = {
    CRASH: `const CRASH = ${CRASH};`,
    "call(": [
      `const call = (player, ${roles.length === 1 ? "" : "role_name, "}zome_name, fn_name, payload = null) =>`,
      `  player.appWs.callZome({ ${role}, zome_name, fn_name, payload });`,
    ],
    "sync(": [
      "async function sync(players) {",
      "  for (const { cell_id } of players[0].cells) await dhtSync(players, cell_id[0]);",
      "}",
    ],
    "asText(": 'const asText = (hash) => `u${Buffer.from(hash).toString("base64url")}`;',
    "asBytes(": 'const asBytes = (text) => Uint8Array.from(Buffer.from(text.slice(1), "base64url"));',
    "holds(": [
      "// A path has three zeros after each letter.",
      "const holds = (value, text) => serialize(value).filter(Boolean).includes(text);",
    ],
  };
  return Object.entries(helpers).flatMap(([name, code]) => (lines.some((line) => line.includes(name)) ? code : []));
}

export function testFile(
  subject: Subject,
  { id, title, advice, test: path }: AuditFinding,
  { lines, options }: { lines: string[]; options: object },
): string {
  const helpers = helpersFor(subject, lines);
  const uses = (name: string): boolean => [...helpers, ...lines].some((line) => line.includes(name));
  const urlOf = (file: string): string => `new URL(${stringLiteral(wayTo(dirname(path), file))}, import.meta.url)`;
  const { app, setup, isPlain } = subject;
  const appLines =
    typeof app === "string"
      ? [`const app = ${urlOf(fileURLToPath(app))};`]
      : [
          `const bundle = ${urlOf(sourceOf(app).value as string)};`,
          `const app = { appBundleSource: { type: "path", value: bundle }${app.options ? `, options: ${valueCode(app.options)}` : ""} };`,
        ];
  const from = (entry: "index" | "audit"): string => stringLiteral(specifierOf(entry, dirname(path)));
  return [
    ...[title, advice]
      .flatMap((text) => printable(text).match(/\S.{0,110}(?=\s|$)|\S+/g) ?? [])
      .map((line) => `// ${line}`),
    'import assert from "node:assert/strict";',
    'import { test } from "node:test";',
    ...(uses("isDeepStrictEqual(") ? ['import { isDeepStrictEqual } from "node:util";'] : []),
    ...(uses("serialize(") ? ['import { serialize } from "node:v8";'] : []),
    `import { ${uses("dhtSync(") ? "dhtSync, " : ""}runScenario } from ${from("index")};`,
    ...(isPlain ? [] : [`import { setUpPlayers } from ${from("audit")};`]),
    "",
    ...appLines,
    ...(setup === undefined ? [] : [`const setup = ${urlOf(fileURLToPath(setup))};`]),
    `const options = ${valueCode(options)};`,
    ...helpers,
    "",
    `test(${stringLiteral(id)}, async () => {`,
    ...indented(lines),
    "});",
    "",
  ].join("\n");
}

/** The package's name, if that leads from the folder to this very copy of it, and otherwise the way to its file. */
function specifierOf(entry: "index" | "audit", folder: string): string {
  const own = ownPackage();
  const name = IS_BUILT ? importNameOf(own.folder, folder) : undefined;
  if (name) return entry === "index" ? name : `${name}/${entry}`;
  const source = entry === "index" ? "packages/index.ts" : "packages/audit/public.ts";
  return pathToFileURL(join(own.folder, IS_BUILT ? `dist/${entry}.js` : source)).href;
}

/** A relative URL. A module's own URL has no links in it, so neither may the folder that it starts from. */
function wayTo(folder: string, file: string): string {
  const way = relative(realpathSync(folder), join(realpathSync(dirname(file)), basename(file)));
  // There is no relative way to another drive.
  return isAbsolute(way) ? pathToFileURL(way).href : way.split(sep).map(encodeURIComponent).join("/");
}
