import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import test from "tape";
import { chatroomPath } from "../../fixtures/chatroom/chatroom.js";
import { fermata } from "../../fixtures/command.js";
import { builtPackage } from "../../fixtures/node.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const sample = "packages/trace/samples/v1.json";

test("help and the version exit with 0, a failure with 1, and wrong usage with 2", async (t) => {
  const [help, version, missing, misused] = await Promise.all([
    fermata(["--help"]),
    fermata(["--version"]),
    fermata(["show", "no\x1b[2Jne.html"]),
    fermata(["run", chatroomPath, "--loss", "200%"]),
  ]);
  t.deepEqual(
    [help, version, missing, misused].map(({ exitCode }) => exitCode),
    [0, 0, 1, 2],
  );
  for (const name of ["init", "run", "explore", "replay", "audit", "show", "inspect", "types", "pack", "serve"])
    t.match(help.stdout, new RegExp(`^  ${name} `, "m"));
  t.equal(version.stdout, JSON.parse(readFileSync(join(root, "package.json"), "utf8")).version);
  t.equal(missing.stderr, "error: There is no file no\\x1b[2Jne.html.");
  t.match(misused.stderr, /Give a rate from 0 to 1/);
});

test("show prints a trace's failure, its events, or its JSON", async (t) => {
  const [summary, events, json] = await Promise.all([
    fermata(["show", sample]),
    fermata(["show", sample, "--player", "bob", "--kind", "gets", "--grep", "misses", "--mermaid"]),
    fermata(["show", sample, "--json"]),
  ]);
  t.match(summary.stdout, /2 race notices[^]*Failed: bob cannot read[^]*What led to it/);
  t.match(events.stdout, /^sequenceDiagram\n[^]*Note over p1: get misses alice's Message/);
  t.doesNotMatch(events.stdout, /commits/);
  t.deepEqual(JSON.parse(json.stdout), JSON.parse(readFileSync(join(root, sample), "utf8")));
});

test("init writes a scenario that passes, and does not replace it unasked", async (t) => {
  const cwd = mkdtempSync(join(tmpdir(), "fermata init #"));
  t.teardown(() => rmSync(cwd, { recursive: true }));
  mkdirSync(join(cwd, "work dir"));
  copyFileSync(chatroomPath, join(cwd, "work dir", "chat#room.happ"));
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(builtPackage(), join(cwd, "node_modules", "fermata-holochain"), "junction");

  const { file, command } = JSON.parse((await fermata(["init", "--json"], { cwd })).stdout);
  t.equal(command, `node --test ${join("tests", "chatroom.test.mjs")}`);
  const [run, again] = await Promise.all([
    execa(process.execPath, ["--test-reporter=tap", file], {
      cwd,
      reject: false,
    }),
    fermata(["init"], { cwd }),
  ]);
  t.match(run.stdout, /^# pass 1$/m);
  const written = readFileSync(join(cwd, file), "utf8");
  t.match(written, /const written = await call\(alice, "chatroom", "create_room", "example text"\);/);
  t.match(written, /call\(bob, "chatroom", "get_room", written\);\n +assert.deepEqual\(read.name, "example text"\);/);
  t.notOk(existsSync(join(cwd, "fermata-traces")));
  t.match(again.stderr, /exists already/);

  writeFileSync(join(cwd, "package.json"), '{ "devDependencies": { "vitest": "*" } }');
  await fermata(["init", "--output", "plain.test.js"], { cwd });
  const plain = readFileSync(join(cwd, "plain.test.js"), "utf8");
  t.deepEqual([plain.includes('from "vitest"'), plain.includes("as const")], [true, false], "JavaScript has no types");
});

test("explore saves a replay that fails again, and keeps its finding if it cannot", async (t) => {
  const cwd = mkdtempSync(join(tmpdir(), "fermata-explore-"));
  t.teardown(() => rmSync(cwd, { recursive: true }));
  writeFileSync(
    join(cwd, "race.mjs"),
    `export default async (scenario) => {
      const app = { appBundleSource: { type: "path", value: ${JSON.stringify(chatroomPath)} } };
      const [alice, bob] = await scenario.addPlayersWithSameApp(app, 2);
      const call = ({ cells }, fn_name, payload) => cells[0].callZome({ zome_name: "chatroom", fn_name, payload });
      if (!(await call(bob, "get_note", await call(alice, "write_note", "hi")))) throw new Error("Too soon");
    };`,
  );
  const search = (file) => fermata(["explore", "race.mjs", "--seed", "1", "--json", "--save", file], { cwd });
  const [saved, unsaved] = await Promise.all([search("new/replay.txt"), search("race.mjs/replay.txt")]);
  t.equal(readFileSync(join(cwd, "new", "replay.txt"), "utf8").trim(), JSON.parse(saved.stdout).replay);
  t.deepEqual([unsaved.exitCode, JSON.parse(unsaved.stdout).found], [1, true]);
  t.match(unsaved.stderr, /Cannot save the replay to race\.mjs/);
  t.match((await fermata(["replay", "race.mjs", "new/replay.txt"], { cwd })).stderr, /Too soon/);
});
