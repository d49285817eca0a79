// Runs every ```ts block of the README and the docs. DOCS_PAGE=faults picks the pages whose path contains that.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import test from "tape";
import { FROM_SOURCE } from "../fixtures/node.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const pages = ["README.md", ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith(".md") && page.includes(process.env.DOCS_PAGE ?? "") && existsSync(join(root, page)),
);

for (const page of pages) {
  const text = readFileSync(join(root, page), "utf8");
  for (const { 1: code, index } of text.matchAll(/^```(?:ts|typescript)\r?\n(.*?)^```/gms)) {
    test(`the example at ${page}:${text.slice(0, index).split("\n").length} runs`, async (t) => {
      // In the root, from where an example's relative imports start.
      const file = join(root, `.example-${process.pid}.ts`);
      writeFileSync(file, code);
      t.teardown(() => rmSync(file, { force: true }));
      const options = { cwd: root, all: true, reject: false, timeout: 90_000, stdin: "ignore" } as const;
      const { failed, all, shortMessage } = await execa(process.execPath, [...FROM_SOURCE, file], options);
      t.equal(failed ? `${shortMessage}\n${all}` : "", "");
    });
  }
}
