import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import test from "tape";
import { loadBody, moduleUrl } from "./module.js";

test("only a # at the end of a module's path names an export", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "issue #12 é-"));
  t.teardown(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "race.mjs");
  writeFileSync(path, 'export default () => "default"; export const fixed = () => "fixed";');
  const modules = [path, `${path}#fixed`, new URL("#fixed", pathToFileURL(path))];
  const bodies = await Promise.all(modules.map((module) => loadBody(moduleUrl(module))));
  t.deepEqual(
    bodies.map((body) => body()),
    ["default", "fixed", "fixed"],
  );
});
