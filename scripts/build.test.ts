import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import test from "tape";

const root = fileURLToPath(new URL("..", import.meta.url));

test("the built package runs a scenario with plain Node", async (t) => {
  const cwd = mkdtempSync(join(tmpdir(), "build test é-"));
  t.teardown(() => rmSync(cwd, { recursive: true }));
  await execa(process.execPath, ["--import", "tsx", "scripts/build.ts", "--out", cwd], { cwd: root });
  symlinkSync(join(root, "node_modules"), join(cwd, "node_modules"), "junction");
  copyFileSync(join(root, "package.json"), join(cwd, "package.json"));
  copyFileSync(join(root, "fixtures/chatroom/chatroom.happ"), join(cwd, "chatroom.happ"));
  copyFileSync(join(root, "scripts/test-install-scenario.mjs"), join(cwd, "scenario.js"));

  for (const backend of ["processes", "simulation"]) {
    const env = { FERMATA_BACKEND: backend, FERMATA_TRACE: backend };
    const { stdout } = await execa(process.execPath, ["scenario.js"], { cwd, env, timeout: 60_000 });
    t.equal(stdout, "bob read alice's note", backend);
  }

  const built = (name) => readFileSync(join(cwd, "dist", name), "utf8");
  t.doesNotMatch(
    built("worker.cjs"),
    /node_modules\/@holochain\/client|require\("@holochain/,
    "a worker never loads the client",
  );
  t.deepEqual(
    readdirSync(join(cwd, "dist")).filter((name) => built(name).includes(root)),
    [],
    "no path of this machine is built in",
  );
});
