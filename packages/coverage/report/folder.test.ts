import { appendFileSync, cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "tape";
import { callsOf, newFolder, root } from "../../../fixtures/coverage.js";
import { lcovOf, pageOf, readFolder, reportOf, shortfalls, textOf } from "../index.js";

/** As format 1 recorded `exercise` of fixtures/lines. It must stay readable. */
const SAMPLE = join(root, "fixtures", "formats", "coverage-1");
const reportIn = (folder, from = root) => reportOf(readFolder(folder), { root: from });

function copyOfSample(t) {
  const folder = newFolder(t);
  cpSync(SAMPLE, folder, { recursive: true });
  const [counts, lines] = ["counts-", "lines-"].map((start) =>
    join(
      folder,
      readdirSync(folder).find((name) => name.startsWith(start)),
    ),
  );
  return { folder, counts, lines };
}

const edit = (path, from, to) => writeFileSync(path, readFileSync(path, "utf8").replaceAll(from, to));

test("a folder of format 1 is read, with or without its sources", (t) => {
  const report = reportIn(SAMPLE, newFolder(t));
  t.deepEqual(callsOf(report), { check: 2, classify: 3, forgotten: 0, share: 2, triangle: 2, wait: 0 });
  t.match(lcovOf(report), /SF:fixtures\/lines\/plain\/src\/sums.rs\nDA:1,3\nDA:2,3\nDA:3,3\nDA:4,1\nDA:5,2\nDA:6,0\n/);
  t.match(report.notes.join(), /^Cannot find the source fixtures\/lines\/abi\/src\/lib.rs and 3 more from .*--root/);
  t.end();
});

test("link types are named from the integrity zome's source", (t) => {
  const workspace = newFolder(t);
  mkdirSync(join(workspace, "optimised", "src"), { recursive: true });
  writeFileSync(join(workspace, "optimised", "src", "lib.rs"), "#[hdk_link_types]\npub enum Links { Mine, Yours }\n");
  const { linkTypes, notes } = reportIn(SAMPLE, workspace);
  t.deepEqual(
    linkTypes.map(({ name }) => name),
    ["Mine", "Yours"],
  );
  t.match(notes.at(-1), /lib.rs is shorter than the file that was compiled/);
  t.end();
});

test("files add up, and a line that a kill cut short is left out", (t) => {
  const { folder, counts } = copyOfSample(t);
  cpSync(counts, join(folder, "counts-2.jsonl"));
  appendFileSync(counts, readFileSync(counts).subarray(0, 100));
  const { functions, files } = reportIn(folder);
  t.deepEqual([callsOf({ functions }).classify, files.at(-1).lines[1]], [6, { line: 2, count: 6 }]);
  t.end();
});

const FAULTS = [
  [({ folder }) => rmSync(folder, { recursive: true }), /There is no folder .*Set FERMATA_COVERAGE/],
  [({ counts }) => rmSync(counts), /holds no coverage/],
  [({ lines }) => rmSync(lines), /lines-u.*json is missing/],
  [({ counts }) => writeFileSync(counts, "oops\n"), /Line 1 of .* is damaged: it is not JSON/],
  [({ counts }) => writeFileSync(counts, "null\n"), /it is not Fermata's coverage/],
  [
    ({ counts }) => edit(counts, '"fermataCoverage":1', '"fermataCoverage":2'),
    /is of format 2, and this Fermata reads format 1/,
  ],
  [({ counts }) => edit(counts, '"count":', '"count":-'), /deeds\[0\].count must be a whole number/],
  [({ counts }) => edit(counts, /",\[\d+/g, '",[4000000000'), /blocks\[0\] must be a WASM hash with its blocks/],
  [({ counts }) => edit(counts, '"hash":"u', '"hash":"../u'), /hash must be a WASM hash/],
  [({ lines }) => edit(lines, '.rs"', '.key"'), /must be the path of a Rust file/],
  [({ lines }) => edit(lines, '"sites":[[', '"sites":[[9,1,[]],['), /a file that it does not list/],
];

test("a folder that is missing, damaged or newer is refused with the cause", (t) => {
  for (const [damage, message] of FAULTS) {
    const copy = copyOfSample(t);
    damage(copy);
    t.throws(() => readFolder(copy.folder), message);
  }
  t.end();
});

test("two builds of a zome in one folder are pointed out, and the lines are the later one's", (t) => {
  const { folder, counts } = copyOfSample(t);
  const { hash } = readFolder(folder).tally.zomes.find(({ zome }) => zome === "plain");
  const [older, olderHash] = [join(folder, "counts-old.jsonl"), `${hash.slice(0, -4)}AAAA`];
  cpSync(counts, older);
  cpSync(join(folder, `lines-${hash}.json`), join(folder, `lines-${olderHash}.json`));
  edit(older, hash, olderHash);
  edit(older, /"metAtMs":\d+/g, '"metAtMs":1');
  const { notes, functions, files } = reportIn(folder);
  t.match(notes[0], /more than one bundle, with different builds of lines\/plain\./);
  t.deepEqual([callsOf({ functions }).classify, files.at(-1).lines[1].count], [6, 3]);
  t.end();
});

test("names and sources stay text in the terminal, in lcov and in the page", (t) => {
  const { folder, counts, lines } = copyOfSample(t);
  const hostile = JSON.stringify('"><img src=x>\u001b[2J\nDA:1,1').slice(1, -1);
  for (const name of ["classify", '"plain', '"lines']) edit(counts, name, name + hostile);
  edit(lines, "lib.rs", `${hostile}.rs`);
  const report = reportIn(folder);
  t.doesNotMatch(pageOf(report), /<img|\u001b|larger<Number/);
  t.match(pageOf(report), /&#60;img src=x&#62;[^]*larger&#60;Number/);
  t.doesNotMatch(textOf(report) + lcovOf(report), /\u001b|^DA:1,1\.rs/m);
  t.end();
});

test("a threshold is met exactly, and one for what is not known is not met", (t) => {
  const totals = {
    functions: { reached: 2, total: 3 },
    types: { reached: 0, total: 4 },
    lines: { reached: 0, total: 0 },
  };
  const faults = (thresholds, lines = totals.lines) => shortfalls({ totals: { ...totals, lines } }, thresholds);
  t.deepEqual(
    [
      faults({}),
      faults({ all: 66.6 }),
      faults({ all: 50 }, { reached: 1, total: 2 }),
      faults({ all: 90, functions: 0 }),
    ].flat(),
    [],
  );
  t.deepEqual(faults({ all: 67 }), ["2 of 3 functions were reached (66.6%), which is below the minimum of 67%."]);
  t.match(faults({ all: 60 }, { reached: 1, total: 2 }).join(), /^1 of 2 lines/);
  t.match(faults({ types: 1, lines: 1 }).join(), /^0 of 4 types.*no lines are known/);
  t.end();
});
