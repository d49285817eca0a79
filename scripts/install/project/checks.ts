// What every project runs: each check leans on a file beside the bundle, or on the runner's module system.
import { ok, rejects, strictEqual } from "node:assert";
import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import {
  CONDUCTOR_CONFIG,
  dhtSync,
  explore,
  pause,
  RaceError,
  runScenario,
  Snapshot,
  type Scenario,
} from "fermata-holochain";
import { Orchestrator } from "fermata-holochain/legacy";
import { stochasticPiecewise } from "fermata-holochain/stress";
import { readTrace } from "fermata-holochain/trace";
import { notes } from "./notes.js";
import race from "./race.js";

const checks: Record<string, (name: string) => Promise<unknown>> = {
  "WASM on processes, with a trace": async (name) => {
    await runScenario(shareLink, true, { backend: "processes", trace: "run.html" });
    ok(readFileSync("run.html", "utf8").includes("<script"));
    const trace = await readTrace("run.html");
    ok(JSON.stringify(trace).includes("probe"));
    strictEqual(trace.title, name);
  },
  "WASM on the simulation": () => runScenario(shareLink, true, { backend: "simulation" }),
  "a TypeScript zome on processes": () => runScenario(shareNote, true, { backend: "processes" }),
  "a TypeScript zome on the simulation, with its log": () =>
    runScenario(shareNote, true, { backend: "simulation", logLevel: "info" }),
  "a TypeScript zome on a host": () => runScenario(shareNote, true, { backend: "processes", hosts: ["local"] }),
  "the holochain backend, as far as starting a conductor": async () => {
    const { PATH } = process.env;
    process.env.PATH = resolve("stand-ins") + delimiter + PATH;
    const starting = runScenario((scenario) => scenario.addConductor(), true, { backend: "holochain" });
    await rejects(starting, /It was given relay_url: http:\/\/127\.0\.0\.1:9\b/).finally(
      () => (process.env.PATH = PATH),
    );
  },
  "an edited configuration file": () => runScenario(editConfig, true, { backend: "processes" }),
  "a UI": () => runScenario(serveUi, true, { backend: "processes" }),
  "one clock": () => runScenario(compareClocks, true, { backend: "simulation", seed: 1 }),
  "virtual timers": () => runScenario(sleepTwoHours, true, { backend: "simulation", virtualTimers: true }),
  "a snapshot": async () => {
    await (await Snapshot.take(shareNote)).save("notes.snapshot");
    const snapshot = await Snapshot.load("notes.snapshot", notes);
    const fork = async (scenario: Scenario): Promise<void> =>
      strictEqual((await snapshot.fork(scenario)).players.length, 2);
    await runScenario(fork, true, { backend: "simulation" });
  },
  explore: () => rejects(explore(race, { seed: 1, progress: false, trace: "race.html" }), isTheRace),
  "explore in workers": () => rejects(explore("race.ts", { seed: 1, progress: false, workers: 2 }), isTheRace),
  "the other entry points": async () => {
    strictEqual(stochasticPiecewise([[() => "chosen", 1]])(), "chosen");
    ok(new Orchestrator(), "which needs a tape");
  },
};

/** Each notes that it has passed, since a runner that finds no test may exit with 0 too. */
export const tests = Object.entries(checks).map(([name, check]) => ({
  name,
  run: async (): Promise<void> => {
    await check(name);
    appendFileSync("passed.txt", `${name}\n`);
  },
}));

/** For a machine that has the real binaries on PATH. */
export function shareLinkOnHolochain(): Promise<void> {
  return runScenario(shareLink, true, { backend: "holochain", timeout: 300_000 });
}

async function shareLink(scenario: Scenario): Promise<void> {
  const { addLink, countLinks } = JSON.parse(readFileSync("calls.json", "utf8"));
  const [alice, bob] = await scenario.addPlayersWithSameApp(
    { appBundleSource: { type: "path", value: "app.happ" } },
    2,
  );
  await alice.cells[0].callZome(addLink);
  await dhtSync([alice, bob], alice.cells[0].cell_id[0], 500, 300_000);
  strictEqual(await bob.cells[0].callZome(countLinks), 1);
}

async function shareNote(scenario: Scenario): Promise<void> {
  const [alice, bob] = await scenario.addPlayersWithSameApp(notes, 2);
  const hash = await notes.as(alice).write("hello");
  await dhtSync([alice, bob], alice.cells[0].cell_id[0]);
  strictEqual((await notes.as(bob).read(hash))?.text, "hello");
  await rejects(notes.as(bob).write(""), /Empty/);
}

async function editConfig(scenario: Scenario): Promise<void> {
  const conductor = await scenario.addConductor();
  await conductor.shutDown();
  appendFileSync(resolve(conductor.getTmpDirectory(), CONDUCTOR_CONFIG), "db_sync_strategy: Fast\n");
  await rejects(conductor.startUp(), /was edited to set db_sync_strategy/);
}

async function serveUi(scenario: Scenario): Promise<void> {
  mkdirSync("ui", { recursive: true });
  writeFileSync("ui/index.html", "<h1>Notes</h1>");
  const goto = async (url: string): Promise<void> =>
    ok(/__HC_LAUNCHER_ENV__.*<h1>Notes/s.test(await (await fetch(url)).text()), "the page has no launcher");
  await (await scenario.addPlayerWithApp(notes)).openUi({ goto }, "ui");
}

async function compareClocks(scenario: Scenario): Promise<void> {
  await scenario.addPlayerWithApp(notes);
  strictEqual(Date.now(), scenario.clock.now());
}

async function sleepTwoHours(): Promise<void> {
  const startMs = Date.now();
  await new Promise((wake) => setTimeout(wake, 3_600_000));
  await pause(3_600_000);
  ok(Date.now() - startMs >= 7_200_000);
}

function isTheRace(error: unknown): boolean {
  return error instanceof RaceError && error.message.includes("Bob has no note.");
}
