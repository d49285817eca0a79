import { readFileSync } from "node:fs";
import test from "tape";
import { RELEASES } from "../conformance/records/files.js";
import { countsOf } from "./counts.js";
import { faultsOf, MOST_RUNS, ORDINARY_RUNS, unreached } from "./harness/judge.js";
import { titleOf } from "./harness/litmus.js";
import { runOrdinarily, searchOutcomes } from "./harness/model.js";
import { Records } from "./harness/records.js";
import { KNOWN_DIFFERENCES } from "./known-differences.js";
import { LITMUS_TESTS } from "./programs/index.js";

const page = readFileSync(new URL("../../docs/reference/differences.md", import.meta.url), "utf8");

for (const line of ["0.6", "0.7"] as const) {
  test(`search reaches what Holochain ${RELEASES[line]} did in each litmus test`, async (t) => {
    const records = new Records(line);
    for (const litmus of LITMUS_TESTS) {
      const holochain = records.countsOf(litmus);
      const ordinary = await runOrdinarily(litmus, line, ORDINARY_RUNS);
      const isEnough = (counts) => unreached(holochain, counts).length === 0;
      const searched = await searchOutcomes(litmus, line, { runs: MOST_RUNS, seed: 1, isEnough });
      t.deepEqual(faultsOf(litmus, line, { holochain, ordinary, searched }), [], titleOf(litmus));
    }
  });
}

test("the docs give the counts of the litmus records", (t) => {
  const [older, newer] = [countsOf("0.6"), countsOf("0.7")];
  for (const row of Object.keys(older))
    t.ok(page.includes(`| ${row} | ${older[row]} | ${newer[row]} |`), `${row}: ${older[row]}, ${newer[row]}`);
  for (const counts of [older, newer]) t.ok(counts["Litmus tests recorded 30 times or more"] >= 40);
  t.end();
});

test("each known difference is of a litmus test, and has its reason in the docs", (t) => {
  for (const [title, tests] of Object.entries(KNOWN_DIFFERENCES)) {
    t.ok(page.includes(`| ${title} |`), title);
    for (const name of Object.keys(tests)) t.ok(LITMUS_TESTS.map(titleOf).includes(name), name);
  }
  t.end();
});
