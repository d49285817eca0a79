import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import test from "tape";
import { blogReport, UNRULY } from "../../../fixtures/audit-reports.js";
import { newFolder } from "../../../fixtures/coverage.js";
import { auditSarif } from "./sarif.js";

const runOf = (report, root) => JSON.parse(auditSarif(report, "1.2.3", root)).runs[0];
const placesIn = ({ results }) =>
  results.map(({ locations: [{ physicalLocation: at }] }) => [at.artifactLocation.uri, at.region.startLine]);

test("each result has a rule, a level and a fingerprint that depends only on its id", (t) => {
  const folder = newFolder(t);
  const report = { ...blogReport(folder), bundle: join("work dir", "blog#1.happ") };
  const run = runOf(report, folder);
  t.deepEqual(
    run.results.map(({ ruleId, ruleIndex, level }) => [ruleId, run.tool.driver.rules[ruleIndex].id, level]),
    [
      ["race", "race", "error"],
      ["forgery", "forgery", "warning"],
    ],
  );
  t.deepEqual(placesIn(run)[0], ["work%20dir/blog%231.happ", 1], "without source, it is placed at the bundle");

  const later = runOf({ ...report, findings: [{ ...report.findings[1], title: "Other", accepted: "Meant" }] }, folder);
  const [{ partialFingerprints, level, suppressions }] = later.results;
  t.deepEqual(partialFingerprints, run.results[1].partialFingerprints);
  t.notDeepEqual(partialFingerprints, run.results[0].partialFingerprints);
  t.deepEqual([level, suppressions], ["note", [{ kind: "external", status: "accepted", justification: "Meant" }]]);
  t.end();
});

test("a result is placed at its function or type in the right zome's source", (t) => {
  const folder = newFolder(t);
  const sources = {
    "target/posts.rs": "fn get_all_posts() {}",
    "zomes/archive/lib.rs": "fn get_all_posts() {}\nstruct BlogPost;",
    "zomes/coordinator/posts/lib.rs":
      "// fn get_all_posts\n#[hdk_extern]\npub fn get_all_posts() {}\nfn create_post() {}",
    "zomes/integrity/posts/lib.rs": "pub struct BlogPostId;\r\npub struct BlogPost {}",
  };
  for (const [path, text] of Object.entries(sources)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  const report = blogReport(folder);
  report.findings[1].entryType = "blog_post";
  t.deepEqual(placesIn(runOf(report, folder)), [
    [pathToFileURL(join(folder, "zomes/coordinator/posts/lib.rs")).href, 3],
    [pathToFileURL(join(folder, "zomes/integrity/posts/lib.rs")).href, 2],
  ]);
  t.end();
});

test("an app's text makes no link, placeholder or line of a message", (t) => {
  const folder = newFolder(t);
  const [title] = runOf(blogReport(folder, UNRULY), folder).results[0].message.text.split("\n");
  t.match(title, /::error::\\\[click\\\]\(x\)\{\{0\}\}.* fails while a Post is on its way\.$/);
  t.doesNotMatch(title, /\x1b|\u202e/);
  t.end();
});
