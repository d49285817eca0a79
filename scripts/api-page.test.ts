import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import test from "tape";
import { root } from "./build/manifest.js";

const read = (path) => readFileSync(join(root, path), "utf8");
const [page, report] = [read("docs/reference/api.md"), read("fixtures/api/fermata.api.md")];
const found = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const blocks = (start) => found(report, new RegExp(`^${start}[^{]*\\{$(.*?)^\\}`, "gms")).join("\n");

const sources = readdirSync(join(root, "packages"), { recursive: true }).filter((path) =>
  /(?<!\.test)\.ts$/.test(path),
);
const variables = sources.flatMap((path) => found(read(join("packages", path)), /\b(FERMATA_(?!BUILD_ID)[A-Z_]+)/g));

for (const [kind, names] of Object.entries({
  export: found(blocks("declare namespace"), /(\w+),?$/gm),
  option: found(blocks("interface (?:(?:Scenario|Run|Host|Explore)Options|SimulationSettings)"), /^ {4}(\w+)/gm),
  variable: variables,
})) {
  test(`docs/reference/api.md names every ${kind}`, (t) => {
    t.ok(names.length > 10);
    t.deepEqual(
      [...new Set(names)].filter((name) => !new RegExp(`\`${name}[\`(]`).test(page)),
      [],
    );
    t.end();
  });
}

test("docs/start/installing.md shows the example workflow as it is", (t) => {
  t.ok(read("docs/start/installing.md").includes(read("docs/examples/github-actions.yml")));
  t.end();
});
