import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "tape";
import { blogReport } from "../../../fixtures/audit-reports.js";
import { newFolder, root } from "../../../fixtures/coverage.js";
import { acceptFindings, applyBaseline, readBaseline } from "./baseline.js";

const SAMPLE = join(root, "fixtures", "formats", "audit-baseline-1.json");
const [RACE, FORGERY] = ["race:posts/get_all_posts", "forgery:posts_integrity/Post:delete"];
const REASON = "Every member moderates – as in a café.";

const reasonsIn = ({ findings }) => findings.map(({ accepted }) => accepted);

function saved(t, content) {
  const path = join(newFolder(t), "known.json");
  writeFileSync(path, typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content));
  return path;
}

test("a baseline of version 1 accepts its findings and no others, however an editor has saved it", (t) => {
  const report = blogReport(newFolder(t));
  const windows = `\ufeff${readFileSync(SAMPLE, "utf8").replaceAll("\n", "\r\n")}`;
  const forms = [windows, Buffer.from(windows, "utf16le"), [{ id: FORGERY, reason: REASON }], { [FORGERY]: REASON }];
  for (const path of [SAMPLE, ...forms.map((content) => saved(t, content))]) {
    const applied = applyBaseline(readBaseline(path), report);
    t.deepEqual([reasonsIn(applied), applied.notes], [[undefined, REASON], report.notes]);
  }
  t.end();
});

test("a saved report serves as a baseline, and stale or unexplained entries are noted", (t) => {
  const report = blogReport(newFolder(t));
  const applied = applyBaseline(readBaseline(saved(t, report)), { ...report, findings: report.findings.slice(1) });
  t.deepEqual(reasonsIn(applied), ["No reason was given."]);
  t.match(applied.notes[1], new RegExp(`known.json accepts 1 finding that this audit did not make: ${RACE}. Remove`));
  t.match(applied.notes[2], new RegExp(`accepts 1 finding without a reason: ${FORGERY}`));
  t.end();
});

test("accepting writes the sample's format, and keeps earlier reasons and stale entries", (t) => {
  const folder = newFolder(t);
  const [report, path] = [blogReport(folder), join(folder, "new", "known.json")];
  t.equal(acceptFindings({ path, entries: [] }, { ...report, findings: report.findings.slice(1) }, REASON), 1);
  t.equal(readFileSync(path, "utf8"), readFileSync(SAMPLE, "utf8").replaceAll("\r", ""));

  const baseline = readBaseline(path);
  baseline.entries.push({ id: "panic:posts/gone", reason: "Rare" });
  t.equal(acceptFindings(baseline, applyBaseline(baseline, report), "Later"), 1);
  t.deepEqual(
    readBaseline(path).entries.map(({ id, reason }) => [id, reason]),
    [
      [FORGERY, REASON],
      ["panic:posts/gone", "Rare"],
      [RACE, "Later"],
    ],
  );
  t.throws(() => acceptFindings({ path: join(path, "below"), entries: [] }, report, "x"), /Cannot write the baseline/);
  t.end();
});

test("a bad baseline is refused with the place and the cause", (t) => {
  const refusals = [
    ['{\n"findings": [],\n}', /known.json:3: This is not JSON .*A baseline looks like/],
    [Buffer.from('[\n{ "id": "caf\xe9" }]', "latin1"), /known.json:2: This line is not valid UTF-8/],
    [{ findings: [{ id: RACE }, { reason: "x" }] }, /findings\[1\].id must be text/],
    [{ findings: [{ id: RACE, reason: 5 }] }, /findings\[0\].reason must be text/],
    [{ name: "my-app", version: "1.0.0" }, /findings must be a list/],
    ["null", /the whole must be an object/],
    [{ version: 2, findings: [] }, /has version 2, and this Fermata reads 1/],
    [{ format: "fermata-trace", version: 1 }, /is no baseline: its format is "fermata-trace"/],
    [[{ id: RACE }, { id: ` ${RACE}` }], /lists "race:posts\/get_all_posts" twice/],
  ];
  for (const [content, message] of refusals) t.throws(() => readBaseline(saved(t, content)), message);
  t.throws(() => readBaseline(join(newFolder(t), "none.json")), /There is no baseline .*--accept/);
  t.throws(() => readBaseline(newFolder(t)), /is not a file/);
  t.end();
});
