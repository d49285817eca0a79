import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import test from "tape";
import * as p from "../../../fixtures/probe/probe.js";
import { runScenario } from "../../../packages/index.js";
import type { Litmus } from "./litmus.js";
import { Recorder } from "./recorder.js";
import { Records } from "./records.js";

const echo = (name: string, word: string): Litmus => ({
  topic: "echo",
  name,
  cast: ["alice"],
  outcomes: ["yes"],
  impossible: { no: "It is never said." },
  async play({ alice, say }) {
    await alice.run(say(p.quote(word)));
    return String((await alice.hear(1))[0]);
  },
});

test("a recording adds to what is there, and reports what went wrong", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "litmus-"));
  t.teardown(() => rmSync(folder, { recursive: true }));
  const records = new Records("0.6", pathToFileURL(`${folder}/`));
  const [good, impossible, unnamed] = [echo("good", "yes"), echo("impossible", "no"), echo("unnamed", "perhaps")];
  records.add(good, "undisturbed", "an earlier outcome");

  await runScenario(
    async (scenario) => {
      const lines: string[] = [];
      const recorder = new Recorder(scenario, {
        line: "0.6",
        records,
        trials: 3,
        width: 2,
        log: (text) => lines.push(text),
      });
      await recorder.record([good], process.platform === "win32" ? ["undisturbed"] : ["undisturbed", "suspended"]);
      t.deepEqual(records.of(good).undisturbed, { "an earlier outcome": 1, yes: 2 }, "only the missing trials are run");
      t.equal(recorder.faults, 0);

      await recorder.record([impossible, unnamed], ["undisturbed"]);
      t.deepEqual(records.countsOf(impossible), { no: 3 }, "an impossible outcome is kept as evidence");
      t.ok(lines.includes("IMPOSSIBLE echo: impossible: no"));
      t.deepEqual(records.countsOf(unnamed), {}, "a failed trial has no outcome");
      t.match(lines.join("\n"), /FAILED echo: unnamed\n.*gave "perhaps", which is not one of its outcomes/);
      t.equal(recorder.faults, 6);
    },
    true,
    { backend: "processes" },
  );

  writeFileSync(join(folder, "0.6.3", "echo.json"), '{"format": 2}');
  t.throws(() => records.of(good), /echo\.json has format 2, and only format 1 can be read/);
});
