import test from "tape";
import { probeApp } from "../../../fixtures/probe/probe.js";
import { runScenario } from "../../index.js";

// The warning comes once in a process, so this listener also gets the file a process of its own.
const warnings: string[] = [];
process.on("warning", (warning: Error & { code?: string }) => {
  if (warning.code === "ZERO_ARC_WRITES") warnings.push(warning.message);
});

async function warningsAfter(line: "0.6" | "0.7", targetArcFactor: number): Promise<string[]> {
  const app = { ...probeApp({ line }), options: { networkConfig: { targetArcFactor } } };
  await runScenario((scenario) => scenario.addPlayersWithSameApp(app, 2), true, { backend: "simulation", seed: 1 });
  await new Promise(setImmediate);
  return warnings;
}

test("a zero-arc node on 0.6 is warned of, once", async (t) => {
  t.deepEqual(await warningsAfter("0.6", 1), [], "not with a full arc");
  t.deepEqual(await warningsAfter("0.7", 0), [], "not on 0.7");
  t.equal((await warningsAfter("0.6", 0)).length, 1, "once for two players");
  t.match(warnings[0], /^(alice|bob) has targetArcFactor 0\. On Holochain 0\.6\.3 .* never reaches a peer/);
  t.equal((await warningsAfter("0.6", 0)).length, 1, "and not again");
});
