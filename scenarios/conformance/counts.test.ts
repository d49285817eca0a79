import { readFileSync } from "node:fs";
import test from "tape";
import { casesOf } from "./cases/index.js";
import { countsOf } from "./counts.js";
import { KNOWN_DIFFERENCES } from "./known-differences.js";

const page = readFileSync(new URL("../../docs/reference/differences.md", import.meta.url), "utf8");

test("the docs give the counts of the record", (t) => {
  const [older, newer] = [countsOf("0.6"), countsOf("0.7")];
  for (const row of Object.keys(older))
    t.ok(page.includes(`| ${row} | ${older[row]} | ${newer[row]} |`), `${row}: ${older[row]}, ${newer[row]}`);
  for (const counts of [older, newer]) t.ok(counts["Cases that equal the record"] >= 150);
  t.end();
});

test("each known difference is of a case, and has its reason in the docs", (t) => {
  for (const { title, line, answers } of KNOWN_DIFFERENCES) {
    t.ok(page.includes(`| ${title} |`), title);
    const names = casesOf(line ?? "0.6").map(({ topic, name }) => `${topic}: ${name}`);
    for (const name of Object.keys(answers)) t.ok(names.includes(name), name);
  }
  t.end();
});
