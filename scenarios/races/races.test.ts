import { readFileSync } from "node:fs";
import { explore, RaceError, runScenario } from "fermata-holochain";
import test from "tape";
import { plantedRaces } from "./index.js";

const races = await plantedRaces();
const calmly = { backend: "simulation", schedule: "calm", virtualTimers: true, logLevel: "silent" };
const failureOf = (running) =>
  running.then(
    () => undefined,
    (error) => error,
  );
const opening = (error) => error?.message.split("\n")[0].replace(/uhC.*/, "");
const pasted = (code, body) => (scenario) => (new Function("scenario", code)(scenario), body(scenario));

test("there are races to find", (t) => (t.ok(races.length >= 10), t.end()));

for (const race of races) {
  test(`${race.name} is found, shrunk, replayed and pasted`, async (t) => {
    const options = { seed: 1, faults: race.faults, progress: false };
    const found = await failureOf(explore(race.default, { ...options, runs: 50 }));
    t.ok(found instanceof RaceError, "search finds it within 50 runs");
    const expected = race.name === "three-strikes" ? 3 : 1;
    t.equal(found.deviations.length, expected, `it takes ${expected}, so the calm schedule passes`);

    const replayed = await failureOf(runScenario(race.default, true, { replay: found.replay, logLevel: "silent" }));
    t.equal(replayed?.message, found.cause.message, "the replay fails alike");

    const failure = await failureOf(runScenario(pasted(found.code, race.default), true, calmly));
    t.equal(opening(failure), opening(found.cause), "so does the printed code");

    t.equal((await explore(race.fixed, { ...options, runs: 15 })).runs, 15, "the twin passes");

    if (race.name !== "signal-before-record") return;
    t.equal(found.explanation[0], "the signal from alice reached bob before the Message record that it names");
    const onWorkers = { backend: "processes" };
    const real = await failureOf(runScenario(pasted(found.code, race.default), true, onWorkers));
    t.equal(opening(real), opening(found.cause), "the code fails on worker processes too");
    t.equal(
      await failureOf(runScenario(pasted(found.code, race.fixed), true, onWorkers)),
      undefined,
      "and passes once the app is fixed",
    );
  });
}

test("each race's replay from release 0.1.0 still fails it", async (t) => {
  const stored = JSON.parse(
    readFileSync(new URL("../../fixtures/formats/replay-1-races.json", import.meta.url), "utf8"),
  );
  for (const [name, { replay, error }] of Object.entries(stored)) {
    const race = races.find((planted) => planted.name === name);
    t.equal(opening(await failureOf(runScenario(race.default, true, { replay, logLevel: "silent" }))), error, name);
  }
});
