import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { execa } from "execa";
import test from "tape";
import { builtPackage } from "../fixtures/node.js";
import { installedPackages, root } from "./build/manifest.js";
import { nodeTest, nodeWithoutRequireOfModules } from "./install/runners.js";
import { assertAllPassed, writeSuite } from "./install/suite.js";

test("the built package runs with plain Node and its dependencies alone", async (t) => {
  const project = mkdtempSync(join(tmpdir(), "build test é-"));
  t.teardown(() => rmSync(project, { recursive: true }));
  const name = "another-name";
  const installed = join(project, "node_modules", name);
  cpSync(builtPackage(), installed, { recursive: true });
  for (const dependency of installedPackages) {
    const link = join(project, "node_modules", dependency);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(root, "node_modules", dependency), link, "junction");
  }

  for (const runner of [nodeTest({ format: "module", language: "js" }), nodeWithoutRequireOfModules]) {
    const cwd = join(project, runner.format);
    writeSuite(cwd, { name, client: "0.20" }, runner);
    await execa(process.execPath, runner.command, { cwd, timeout: 200_000 });
    t.doesNotThrow(() => assertAllPassed(cwd), runner.format);
  }

  const built = (file) => readFileSync(join(installed, "dist", file), "utf8");
  t.doesNotMatch(
    built("worker.cjs"),
    /node_modules\/@holochain\/client|require\("@holochain/,
    "a worker never loads the client",
  );
  const loadedAtOnce = new Set(["index.js"]);
  for (const file of loadedAtOnce)
    for (const [, chunk] of built(file).matchAll(/(?:from|^import) "\.\/([^"]+)";$/gm)) loadedAtOnce.add(chunk);
  t.ok(loadedAtOnce.size > 1);
  t.deepEqual(
    [...loadedAtOnce].filter((file) => /^\/\/ node_modules\/(execa|yaml)\//m.test(built(file))),
    [],
    "an import does not wait for libraries that few scenarios need",
  );
  const files = readdirSync(join(installed, "dist"), { recursive: true }).filter((file) => file.includes("."));
  t.deepEqual(
    files.filter((file) => built(file).includes(root)),
    [],
    "no path of this machine is built in",
  );
});
