import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import test from "tape";
import { builtPackage } from "../fixtures/node.js";
import { lazyLoadsIn } from "./build/lazy-loads.js";
import { entryPoints, installedPackages, root } from "./build/manifest.js";
import { nodeTest, nodeWithoutRequireOfModules } from "./install/runners.js";
import { assertAllPassed, writeSuite } from "./install/suite.js";

/** Lazy loads that these runs cannot be seen to reach, as "source: code". */
const OUT_OF_REACH = [
  // Only a checkout has these.
  /browser-code\.ts: .*"esbuild"/,
  /worker-script\.ts: .*"esbuild"/,
  // Only jest takes these ways, and `npm run test:install` runs it.
  /client\/module\.ts: return .*createRequire/,
  /import-module\.ts: if \(lacksImport/,
  /sandbox\.ts: .*runInThisContext/,
  // It runs in a conductor's process, in the check of a TypeScript zome on processes.
  /script-zomes\.ts: await import\(module/,
];

/** Measuring the coverage of every worker too would take several times as long. */
const ONLY_THIS_PROCESS = "--import=data:text/javascript,delete process.env.NODE_V8_COVERAGE";

test("the built package runs with plain Node and its dependencies alone", async (t) => {
  const project = mkdtempSync(join(tmpdir(), "build test é-"));
  t.teardown(() => rmSync(project, { recursive: true }));
  const name = "another-name";
  const installed = join(project, "node_modules", name);
  cpSync(builtPackage(), installed, { recursive: true });
  for (const dependency of installedPackages) {
    const link = join(project, "node_modules", dependency);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(root, "node_modules", dependency), link, "junction");
  }

  const coverage = join(project, "coverage");
  const env = { NODE_V8_COVERAGE: coverage };
  for (const runner of [nodeTest({ format: "module", language: "js" }), nodeWithoutRequireOfModules]) {
    const cwd = join(project, runner.format);
    writeSuite(cwd, { name, client: "0.20" }, runner);
    await execa(process.execPath, [ONLY_THIS_PROCESS, ...runner.command.filter((arg) => arg !== "--test")], {
      cwd,
      env,
      timeout: 300_000,
    });
    t.doesNotThrow(() => assertAllPassed(cwd), runner.format);
  }

  await useEveryLazyCommand(t, join(installed, "dist/cli.js"), { cwd: join(project, "module"), env });

  const dist = join(installed, "dist");
  const { Conductor, Scenario, Snapshot } = await import(pathToFileURL(join(dist, "index.js")).href);
  t.deepEqual([Conductor.name, Scenario.name, Snapshot.name], ["Conductor", "Scenario", "Snapshot"]);
  const modules = readdirSync(dist).filter((file) => file.endsWith(".js"));
  const loads = [...modules, "commonjs/all.js"].map((file) => realpathSync(join(dist, file)));
  const unreached = lazyLoadsIn(loads, coverage).filter(({ isReached }) => !isReached);
  const excuses = ({ source, code }) => OUT_OF_REACH.filter((pattern) => pattern.test(`${source}: ${code}`));
  t.deepEqual(
    unreached.filter((load) => excuses(load).length === 0),
    [],
    "every lazy load is reached in both formats: add a check to install/project/checks.ts for a new one",
  );
  t.deepEqual(new Set(unreached.flatMap(excuses)), new Set(OUT_OF_REACH), "and no excuse is idle");

  const entries = Object.keys(entryPoints).map((entry) => (entry === "index" ? name : `${name}/${entry}`));
  const sources = await Promise.all(
    Object.values(entryPoints).map((path) => import(pathToFileURL(join(root, path)).href)),
  );
  const script = `for (const entry of ${JSON.stringify(entries)})
    for (const module of [await import(entry), (await import("node:module")).createRequire(import.meta.url)(entry)])
      console.log(Object.keys(module).sort().join());`;
  const args = ["--no-experimental-require-module", "--input-type=module", "-e", script];
  t.deepEqual(
    (await execa(process.execPath, args, { cwd: project, lines: true })).stdout,
    sources.map((module) => Object.keys(module).sort().join()).flatMap((names) => [names, names]),
    "each entry point exports what its source does, in both formats",
  );

  const built = (file) => readFileSync(join(installed, "dist", file), "utf8");
  t.doesNotMatch(
    built("worker.cjs"),
    /node_modules\/@holochain\/client|require\("@holochain/,
    "a worker never loads the client",
  );
  const loadedAtOnce = new Set(["index.js"]);
  for (const file of loadedAtOnce)
    for (const [, chunk] of built(file).matchAll(/(?:from|^import) "\.\/([^"]+)";$/gm)) loadedAtOnce.add(chunk);
  t.ok(loadedAtOnce.size > 1);
  t.deepEqual(
    [...loadedAtOnce].filter((file) => /^\/\/ node_modules\/(execa|yaml)\//m.test(built(file))),
    [],
    "an import does not wait for libraries that few scenarios need",
  );
  const files = readdirSync(join(installed, "dist"), { recursive: true }).filter((file) => file.includes("."));
  t.deepEqual(
    files.filter((file) => built(file).includes(root)),
    [],
    "no path of this machine is built in",
  );
});

/** The commands that load their code late. The others are run from the built package by the command's own tests. */
async function useEveryLazyCommand(t, cli, options) {
  const fermata = (...args) =>
    execa(process.execPath, [ONLY_THIS_PROCESS, cli, ...args], { ...options, reject: false, timeout: 200_000 });
  t.match((await fermata("explore", "race.js", "--seed", "1", "--json")).stdout, /"found":true/);

  const suite = await fermata("explore", "--json", "--", process.execPath, "--eval", "0");
  t.deepEqual(JSON.parse(suite.stdout).cases, []);

  t.match((await fermata("init", join(root, "fixtures/chatroom/chatroom.happ"))).stdout, /^Wrote tests/);

  const audited = await fermata("audit", "notes.js", "--runs", "2", "--workers", "2", "--json");
  t.match(readFileSync(JSON.parse(audited.stdout).page, "utf8"), /Who may do what/);

  const running = fermata("run", "notes.js", "--port", "0", "--json");
  running.stdin.end("quit\n");
  t.match((await running).stdout, /"players":/);

  const driving = fermata("driver");
  driving.stdin.end();
  t.equal((await driving).exitCode, 0);

  const serving = execa(process.execPath, [ONLY_THIS_PROCESS, cli, "serve", "--port", "0"], {
    ...options,
    env: { ...options.env, FERMATA_TOKEN: "a token that is long enough for the test" },
    reject: false,
  });
  for await (const line of serving) if (line.includes("ws://")) serving.kill();
  t.equal((await serving).exitCode, 0);
}
