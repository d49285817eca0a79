import { cpSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import test from "tape";
import { chatroomDnaPath } from "../../fixtures/chatroom/chatroom.js";
import { builtPackage } from "../../fixtures/node.js";

const root = fileURLToPath(new URL("../..", import.meta.url));

const SUITE = `
const { Orchestrator, Config } = require("fermata-holochain");
const legacy = require("fermata-holochain/legacy");
const { Batch } = require("fermata-holochain/stress");

const config = Config.gen({ app: Config.dna(process.argv[2], "chatroom") });
const orchestrator = new Orchestrator();
orchestrator.registerScenario("by require", async (s, t) => {
  t.equal(legacy.Orchestrator, Orchestrator, "one Orchestrator");
  const batch = new Batch(await s.players({ alice: config }, true));
  t.deepEqual(await batch.mapInstances(({ call }) => call("chatroom", "noop", {})), [{ Ok: null }], "a call");
});
orchestrator.registerScenario("throws", async () => {
  throw new Error("boom");
});
orchestrator.run();
`;

test("a CommonJS suite runs on the built package", async (t) => {
  const cwd = mkdtempSync(join(tmpdir(), "require-test-"));
  t.teardown(() => rmSync(cwd, { recursive: true }));
  cpSync(builtPackage(), cwd, { recursive: true });
  symlinkSync(join(root, "node_modules"), join(cwd, "node_modules"), "junction");
  writeFileSync(join(cwd, "suite.cjs"), SUITE);

  const { stdout, stderr, exitCode } = await execa(process.execPath, ["suite.cjs", chatroomDnaPath], {
    cwd,
    reject: false,
  });
  t.deepEqual(stdout.match(/^(not )?ok .*/gm), ["ok 1 one Orchestrator", "ok 2 a call", "not ok 3 Error: boom"]);
  t.deepEqual([exitCode, stderr], [1, ""], "a scenario that throws fails the run");
});
