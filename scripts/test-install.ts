// Installs Fermata into new projects, as users do, and runs a scenario in each. It needs the npm registry.
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { execa } from "execa";
import test from "tape";
import { chatroomPath } from "../fixtures/chatroom/chatroom.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "install-test-"));
process.once("exit", () => rmSync(scratch, { recursive: true, force: true }));

test("from the tarball, with client 0.20", async (t) => {
  const { stdout } = await execa("npm", ["pack", "--silent", "--pack-destination", scratch], { cwd: root });
  const tarball = join(scratch, stdout.trim().split("\n").at(-1) ?? "");
  t.equal(await runIn("tarball", "fermata-holochain", [tarball, "@holochain/client@0.20"]), "bob read alice's note");
});

test("from a git URL, under Tryorama's name", async (t) => {
  const spec = `@holochain/tryorama@git+${pathToFileURL(root).href}`;
  t.equal(await runIn("git", "@holochain/tryorama", [spec, "@holochain/client@0.20"]), "bob read alice's note");
});

async function runIn(folder: string, importedName: string, packages: string[]): Promise<string> {
  const cwd = join(scratch, folder);
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), JSON.stringify({ private: true, type: "module" }));
  copyFileSync(chatroomPath, join(cwd, "chatroom.happ"));
  const scenario = readFileSync(new URL("test-install-scenario.mjs", import.meta.url), "utf8");
  writeFileSync(join(cwd, "scenario.js"), scenario.replace('"fermata-holochain"', JSON.stringify(importedName)));
  await execa("npm", ["install", "--save-dev", "--no-audit", "--no-fund", "--prefer-offline", ...packages], { cwd });
  return (await execa(process.execPath, ["scenario.js"], { cwd, timeout: 60_000 })).stdout;
}
