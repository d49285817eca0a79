// The methods are added by imports that name nothing, which a bundler drops unless package.json lists them.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execaNode } from "execa";
import test from "tape";
import { builtPackage } from "../../../fixtures/node.js";

const cli = join(builtPackage(), "dist/cli.js");

test("a scenario's module gets Tryorama 0.5's methods from the built command, without importing any", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "happs-"));
  t.teardown(() => rmSync(folder, { recursive: true }));
  const module = join(folder, "scenario.mjs");
  writeFileSync(module, "export default async (s) => (await s.addConductor(() => {})).appWs() && s.uid.length;");
  for (const workers of ["1", "2"]) {
    const args = ["explore", module, "--runs", "2", "--workers", workers, "--json"];
    const { stdout } = await execaNode(cli, args, { nodeOptions: [] });
    t.deepEqual([JSON.parse(stdout).found, JSON.parse(stdout).runs], [false, 2]);
  }
});
