import test from "tape";
import { blogReport, multiplied, UNRULY } from "../../../fixtures/audit-reports.js";
import { newFolder } from "../../../fixtures/coverage.js";
import { auditText } from "./terminal.js";
import { testCommand } from "./wording.js";

function blog(t) {
  const report = blogReport(newFolder(t));
  const findings = report.findings.map((finding) => ({ ...finding, test: `out/${finding.kind}.test.mjs` }));
  return { ...report, findings, page: "index.html" };
}

test("the terminal report", (t) => {
  t.equal(
    auditText(blog(t)),
    `Defects
  race         get_all_posts fails while a Post is on its way.
               Leave out a record that has not arrived.
               node --test out/race.test.mjs

Questions: is this meant?
  forgery      Anyone can delete another's Post.
               In validate, compare the delete's author with the original's.
               node --test out/forgery.test.mjs

Who may do what
  posts_integrity         create                  update       delete
    Post                  anyone                  author only  anyone
    link 0 (path → Post)  author, others untried               nobody

Never reached, so not audited
  pin_post: It always answered "Admins only".

Notes
  The properties were made up.

blog: 1 defect and 1 question
2 of 3 functions succeeded, in 120 runs with seed 7.
The whole report is in index.html`,
  );
  t.end();
});

test("accepted findings are only counted, and silence still says what was not reached", (t) => {
  const report = blog(t);
  const text = auditText({ ...report, findings: report.findings.map((one) => ({ ...one, accepted: "Meant" })) });
  t.match(text, /^blog: no new findings, beside 2 that the baseline accepts$/m);
  t.doesNotMatch(text, /Anyone can delete/);
  t.match(auditText({ ...report, findings: [] }), /pin_post[^]*^blog: no findings$/m);
  t.end();
});

test("a long report names every finding, and leaves the rest to the page", (t) => {
  const text = auditText(multiplied(blog(t), 20));
  t.equal(text.match(/^ {2}(race|forgery) /gm).length, 40);
  t.doesNotMatch(text, /node --test|Leave out/);
  t.match(auditText(multiplied(blog(t), 5)), /on its way\. \(0\)\n +node --test/, "fewer keep their tests");
  t.match(text, /^ {2}and 16 more types$/m);
  t.match(text, /^ {2}Also pin_post_6, .* and 8 more$/m);
  t.end();
});

test("a terminal gets wrapped sentences and our colours, and none of the app's control characters", (t) => {
  t.match(auditText(blog(t), { columns: 50 }), /fails while a Post is\n {15}on its way/);
  const text = auditText(blogReport(newFolder(t), UNRULY), { hasColours: true });
  t.true(text.startsWith("\x1b[1;31mDefects\x1b[0m"));
  t.doesNotMatch(text, /\x1b\[2J|\u202e|^::error/m);
  t.match(text, /\\x1b\[2J\\n::error/);
  t.end();
});

test("a test's command can be pasted, whatever its folder is called", (t) => {
  t.deepEqual(
    ["my out/a.mjs", "$HOME's/a.mjs", "-out/a.mjs"].map((path) => testCommand({ test: path })),
    ['node --test "my out/a.mjs"', "node --test '$HOME'\\''s/a.mjs'", "node --test ./-out/a.mjs"],
  );
  t.end();
});
