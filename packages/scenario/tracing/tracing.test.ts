import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import test from "tape";
import { pack } from "../../protocol/index.js";
import { call, chatroom, writeNote } from "../../../fixtures/chatroom/chatroom.js";
import { signalBeforeRecord } from "../../../fixtures/chatroom/race.js";
import { builtEntry } from "../../../fixtures/node.js";
import { runScenario } from "../../index.js";
import { readTrace } from "../../trace/index.js";
import { traceSettingsOf } from "./settings.js";

const folder = mkdtempSync(join(tmpdir(), "fermata-tracing-"));
test.onFinish(() => rmSync(folder, { recursive: true }));

const passing = async (scenario) => writeNote(await scenario.addPlayerWithApp(chatroom), "hello");

for (const backend of ["simulation", "processes"]) {
  test(`on ${backend}, a failure ends with what led to it and the trace's path`, async (t) => {
    const path = join(folder, backend);
    const error = await runScenario(signalBeforeRecord, true, { backend, trace: { mode: "on-failure", path } }).catch(
      (e) => e,
    );
    const file = join(path, readdirSync(path)[0]);
    t.match(error.message, /^bob cannot read the message that he was told of\n/);
    t.match(
      error.message,
      /bob +calls chatroom\/get_message\(alice's Message #\d+\) +\(fixtures\/chatroom\/race.ts:13\)/,
    );
    t.match(error.message, /race: bob's get missed the Message record that alice had already committed/);
    t.ok(error.message.endsWith(`Trace: ${file}`));
    t.ok(error.stack.includes(error.message));
    const { events } = (await readTrace(file)).runs[0];
    t.deepEqual(
      events.filter(({ kind, causes }) => kind === "deliver" && !causes),
      [],
      "each arrival follows its sending",
    );
  });
}

test("a passing scenario leaves a trace only when that is on", async (t) => {
  for (const mode of ["off", "on-failure", "on"]) {
    const path = join(folder, `${mode}.json`);
    await runScenario(passing, true, { backend: "simulation", trace: { mode, path } });
    t.equal(existsSync(path), mode === "on", mode);
  }
});

test("a trace that cannot be written does not hide the failure", async (t) => {
  writeFileSync(join(folder, "file"), "");
  const trace = join(folder, "file", "run.html");
  const error = await runScenario(() => Promise.reject(new Error("the cause")), true, {
    backend: "simulation",
    trace,
  }).catch((e) => e);
  t.match(error.message, /^the cause[^]*Cannot write the trace to/);
});

test("a trace holds no token or capability secret, even one that the app passes on", async (t) => {
  const trace = join(folder, "secrets.json");
  let spellings;
  const body = async (scenario) => {
    const alice = await scenario.addPlayerWithApp(chatroom);
    await writeNote(alice, "first");
    const known = scenario.backend.log.secrets.map((secret) => Buffer.from(secret));
    t.equal(known.length, 2, "a token and a secret");
    spellings = known.flatMap((secret) => [secret.toString("hex"), secret.toString("base64"), secret.join(",")]);
    for (const spelling of spellings) await writeNote(alice, `it is ${spelling}`);
    spellings.push(
      pack([...known[1]])
        .subarray(3)
        .join(","),
    );
    await call(alice, "write_note", { wrapped: [...known[1]] }).catch(() => {});
  };
  await runScenario(body, true, { backend: "simulation", trace });
  const written = readFileSync(trace, "utf8").replaceAll(", ", ",");
  t.deepEqual(
    spellings.filter((spelling) => written.includes(spelling.slice(0, 40))),
    [],
  );
  t.match(written, /it is <left out>/);
});

test("under tape, whose assertions do not throw, a failure is traced too", async (t) => {
  const script = `
    import test from "tape";
    import { runScenario } from ${builtEntry()};
    test("fails", (t) => runScenario(async () => t.equal(1, 2, "one is two"), true, { backend: "simulation" }));`;
  const env = { FERMATA_TRACE: join(folder, "tape"), FERMATA_TRACE_MODE: "on-failure" };
  const { stdout } = await execa(process.execPath, ["--input-type=module", "-e", script], {
    env,
    reject: false,
  });
  const { events } = (await readTrace(/^# Trace: (.*)$/m.exec(stdout)[1])).runs[0];
  t.equal(events.at(-1).error, "one is two: expected 2, got 1");
});

test("the option comes before the variables", (t) => {
  const settle = (option, env = {}) => {
    const { mode, path } = traceSettingsOf(option, env);
    return [mode, path];
  };
  t.equal(settle(undefined)[0], "off");
  t.deepEqual(settle(true), ["on", resolve("fermata-traces")]);
  t.deepEqual(settle("run.html"), ["on", resolve("run.html")]);
  t.deepEqual(settle(pathToFileURL("é/run.html").href), ["on", resolve("é/run.html")]);
  t.deepEqual(settle(undefined, { FERMATA_TRACE: "out" }), ["on", resolve("out")]);
  t.deepEqual(settle(undefined, { FERMATA_TRACE: "on-failure" }), ["on-failure", resolve("fermata-traces")]);
  t.deepEqual(settle("on-failure", { FERMATA_TRACE: "out", FERMATA_TRACE_MODE: "on" }), ["on-failure", resolve("out")]);
  t.deepEqual(settle("run.html", { FERMATA_TRACE: "off" }), ["on", resolve("run.html")]);
  t.throws(() => settle({ mode: "always" }), /There is no trace mode 'always'. Choose from: off, on, on-failure/);
  t.throws(() => settle({ file: "x" }), /`trace` must be a path/);
  t.end();
});

test("agents go by their conductor's name however their app was installed", async (t) => {
  const path = join(folder, "agents.json");
  const body = async (scenario) => {
    const conductor = await scenario.addConductor();
    const admin = conductor.adminWs();
    const apps = [
      await conductor.installApp(chatroom),
      await admin.installApp({ source: chatroom.appBundleSource, installed_app_id: "second" }),
    ];
    for (const { installed_app_id } of apps) await admin.enableApp({ installed_app_id });
  };
  await runScenario(body, true, { backend: "simulation", trace: path });
  const { runs, title } = await readTrace(path);
  const names = new Map(runs[0].names);
  t.deepEqual([...new Set(runs[0].records.map(({ author }) => names.get(author)))], ["alice", "alice (2)"]);
  t.equal(title, t.name);
});

const NAMED_TESTS = {
  tape: `import test from "tape";
    test("before", (t) => t.end());
    test("outer", (t) => { t.test("first", (t) => t.end()); t.test("inner", run); });`,
  "node:test": `import { describe, it } from "node:test";
    it("before", () => {});
    describe("outer", () => { it("first", () => {}); it("inner", run); });`,
};

for (const [runner, tests] of Object.entries(NAMED_TESTS)) {
  test(`under ${runner}, a trace is titled by its test and that test's parents`, async (t) => {
    const path = join(folder, `${runner.replace(":", "-")}.json`);
    const script = `import { runScenario } from ${builtEntry()};
      const run = async () => {
        await new Promise((resolve) => setImmediate(resolve));
        await runScenario(() => {}, true, { backend: "simulation", trace: ${JSON.stringify(path)} });
      };
      ${tests}`;
    await execa(process.execPath, ["--input-type=module", "-e", script]);
    t.equal((await readTrace(path)).title, "outer > inner");
  });
}
