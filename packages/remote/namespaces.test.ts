// Makes the namespaces, runs fixtures/hosts/across-namespaces.ts inside the test's own, and removes them.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { layoutOf, makeNamespaces, removeNamespaces } from "../../fixtures/hosts/namespaces.js";
import { FROM_SOURCE } from "../../fixtures/node.js";

const layout = layoutOf(mkdtempSync(join(tmpdir(), "fermata-net-")));
process.on("exit", () => {
  removeNamespaces(layout);
  rmSync(layout.folder, { recursive: true, force: true, maxRetries: 3 });
});
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));

const obstacle = makeNamespaces(layout);
if (obstacle) console.log(`# SKIP three hosts over SSH and serve: ${obstacle}`);
else {
  const tests = fileURLToPath(new URL("../../fixtures/hosts/across-namespaces.ts", import.meta.url));
  const command = ["netns", "exec", layout.own, process.execPath, ...FROM_SOURCE, tests, layout.folder];
  const { failed } = await execa("ip", command, { stdio: "inherit", reject: false });
  process.exitCode = Number(failed);
}
