import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import test from "tape";
import { readTrace, writeTrace } from "./file.js";
import { htmlOf } from "./html.js";
import { mermaidOf } from "./mermaid.js";
import { parseTrace, TraceError } from "./read.js";
import { eventsText, summaryText } from "./text.js";
import { filterEvents, TOPICS } from "./topics.js";

const sample = readFileSync(new URL("samples/v1.json", import.meta.url), "utf8");
const changed = (change) => {
  const trace = JSON.parse(sample);
  change(trace, trace.runs[0]);
  return JSON.stringify(trace);
};

test("the sample of version 1 is read, as JSON and from its page", async (t) => {
  const trace = parseTrace(sample);
  t.match(
    summaryText(trace),
    /race: bob's get missed the Message record that alice had already committed; it was held/,
  );
  t.deepEqual(parseTrace(await htmlOf(trace)), trace);
  t.deepEqual(parseTrace(`\ufeff${sample}`), trace);
});

test("a file is written whole or refused with the cause, and is read however it was saved", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "fermata-trace-test-"));
  t.teardown(() => rmSync(folder, { recursive: true }));
  const [trace, path] = [parseTrace(sample), join(folder, "RUN.JSON")];
  await Promise.all(Array.from({ length: 4 }, () => writeTrace(path, trace)));
  t.deepEqual(JSON.parse(readFileSync(path, "utf8")), trace, "though several write it at once");
  t.match(
    await writeTrace(join(path, "in.json"), trace).catch(String),
    /^TraceError: Cannot write the trace to .*in\.json/,
  );
  t.deepEqual(readdirSync(folder), ["RUN.JSON"]);
  writeFileSync(path, `\ufeff${sample.trim()}\r\n`, "utf16le");
  t.deepEqual(await readTrace(path), trace);
});

test("what cannot be read is refused with the cause", async (t) => {
  const refuses = (content, pattern) => t.throws(() => parseTrace(content, "run.html"), pattern);
  refuses("", /run.html is empty/);
  refuses("<html></html>", /run.html is not a Fermata trace/);
  refuses('{"name": "x"}', /is not a Fermata trace/);
  refuses(sample.slice(0, 999), /is cut short or damaged/);
  refuses(
    changed((trace) => (trace.version = 2)),
    /has version 2 of the trace format, and this Fermata reads version 1/,
  );
  refuses(
    changed((_, run) => (run.events[3].lane = 9)),
    /runs\[0\].events\[3\].lane must name one of the 2 lanes/,
  );
  refuses(
    changed((_, run) => (run.events[3].causes = [3])),
    /causes\[0\] must name one of the 3 earlier events/,
  );
  refuses(
    changed((_, run) => (run.events = new Array(500_001).fill(0))),
    /has 500001 items, and the limit is 500000/,
  );
  refuses(
    sample.replace('"data":', `"data":${"[".repeat(1e5)}${"]".repeat(1e5)},"was":`),
    /is nested more than 64 deep/,
  );
  t.match((await readTrace(tmpdir()).catch((error) => error)).message, /is not a file/);
});

test("a damaged trace is refused, or else can be shown", (t) => {
  const pathsIn = (value, path = []) =>
    Object.entries(value).flatMap(([key, item]) => [
      [...path, key],
      ...(item && typeof item === "object" && key !== "data" ? pathsIn(item, [...path, key]) : []),
    ]);
  const paths = pathsIn(JSON.parse(sample));
  const junk = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.integer({ min: -1, max: 200 }), fc.constant(undefined));
  let refused = 0;
  const property = fc.property(fc.nat(paths.length - 1), junk, (choice, value) => {
    const path = paths[choice];
    const content = changed(
      (trace) => (path.slice(0, -1).reduce((part, key) => part[key], trace)[path.at(-1)] = value),
    );
    let trace;
    try {
      trace = parseTrace(content);
    } catch (error) {
      refused++;
      return error instanceof TraceError;
    }
    const [run] = trace.runs;
    const shown = filterEvents(run, { topics: new Set(TOPICS), search: "e" });
    return !/undefined/.test(summaryText(trace) + eventsText(run, shown) + mermaidOf(run, shown));
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 600 }));
  t.ok(refused > 100 && refused < 590, "both happened");
  t.end();
});
