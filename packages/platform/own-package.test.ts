import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "tape";
import { importNameOf } from "./own-package.js";

test("a package that is linked under an alias, as by pnpm, is imported by that alias", (t) => {
  const project = mkdtempSync(join(tmpdir(), "fermata-alias-"));
  t.teardown(() => rmSync(project, { recursive: true }));
  const [stored, unlinked, tests, scope] = [
    "node_modules/.pnpm/one/node_modules/fermata-holochain",
    "node_modules/.pnpm/two/node_modules/fermata-holochain",
    "tests/deep",
    "node_modules/@holochain",
  ].map((path) => join(project, path));
  for (const folder of [stored, unlinked, tests, scope]) mkdirSync(folder, { recursive: true });
  symlinkSync(join(project, "gone"), join(scope, "broken"), "junction");
  symlinkSync(stored, join(scope, "tryorama"), "junction");

  t.equal(importNameOf(stored, tests), "@holochain/tryorama");
  t.equal(importNameOf(unlinked, tests), undefined);
  t.end();
});
