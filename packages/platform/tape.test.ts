import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import test from "tape";
import { builtEntry } from "../../fixtures/node.js";

const simulate = `import { runScenario } from ${builtEntry()};
  const simulate = (body) => runScenario(body, true, { backend: "simulation", seed: 42 });`;
const outputOf = async (script) =>
  (await execa(process.execPath, ["--input-type=module", "-e", script], { reject: false, all: true })).all;

test("a tape that is loaded but has no tests is not started", async (t) => {
  t.equal(await outputOf(`import "tape"; ${simulate} await simulate(() => {});`), "");
});

test("a failed assertion of a subtest is heard", async (t) => {
  const script = `import test from "tape"; ${simulate}
    test("outer", (t) => t.test("inner", (t) => simulate(() => t.fail())));`;
  t.match(await outputOf(script), /not ok 1[^]*\n# Seed 42\./);
});

test("a tape that lacks what Fermata uses is refused, naming that", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "fermata-tape-"));
  t.teardown(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, "tape"));
  const path = join(folder, "tape", "index.js");
  writeFileSync(path, "exports.getHarness = () => ({});");
  const script = `${simulate} (await import("node:module")).createRequire(import.meta.url)(${JSON.stringify(path)});
    await simulate(() => {});`;
  t.match(await outputOf(script), /Fermata needs a tape whose harness has `_tests`/);
});
