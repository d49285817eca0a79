import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ESLint } from "eslint";
import test from "tape";
import { root } from "../build/manifest.js";

const page = readFileSync(join(root, "docs/architecture.md"), "utf8");
const packages = readdirSync(join(root, "packages")).filter((name) => !name.includes("."));

test("the linter keeps packages to their order and their indexes", async (t) => {
  const linter = new ESLint({ cwd: root });
  const complaints = async (filePath, code) =>
    (await linter.lintText(code, { filePath }))[0].messages.map(({ message }) => message).join();
  const file = "packages/scenario/world/example.ts";
  t.equal(await complaints(file, 'export * from "../../trace/index.js";'), "");
  t.match(await complaints(file, 'export * from "../../trace/log.js";'), /through its index/);
  t.match(await complaints(file, 'await import("../../trace/log.js");'), /through its index/);
  t.match(await complaints(file, 'export type Log = import("../../trace/log.js").EventLog;'), /through its index/);
  t.match(await complaints(file, 'export type * from "../../explore/index.js";'), /lies below/);
  // The Rust crate has no TypeScript.
  for (const name of packages.filter((name) => !existsSync(join(root, "packages", name, "Cargo.toml"))))
    t.match(
      await complaints(`packages/${name}/a.ts`, 'import "fermata-holochain";'),
      /another name/,
      `${name} is ruled`,
    );
});

test("the architecture page names every package, and only files that exist", (t) => {
  t.deepEqual(
    packages.filter((name) => !page.includes(`\`${name}\``)),
    [],
  );
  const paths = Array.from(page.matchAll(/`([\w-]+\/[\w/.-]+\.ts)`/g), ([, path]) => path);
  t.ok(paths.length > 20);
  t.deepEqual(
    paths.filter((path) => !existsSync(join(root, "packages", path)) && !existsSync(join(root, path))),
    [],
  );
  t.end();
});
