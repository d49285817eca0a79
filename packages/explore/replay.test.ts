import { readFileSync } from "node:fs";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { deflateRawSync } from "node:zlib";
import fc from "fast-check";
import test from "tape";
import linkRace from "../../scenarios/races/link-before-target.js";
import signalRace, { fixed } from "../../scenarios/races/signal-before-record.js";
import { ReplayError, runScenario } from "../index.js";
import { decodeReplay } from "./replay/format.js";

const samplePath = fileURLToPath(new URL("../../fixtures/formats/replay-1.txt", import.meta.url));
const sample = readFileSync(samplePath, "utf8").trim();
const failureOf = (running) =>
  running.then(
    () => undefined,
    (error) => error,
  );
const packed = (value) => `fermata-replay-1.${deflateRawSync(JSON.stringify(value)).toString("base64url")}`;

test("a replay of format 1 still fails its scenario, as a string, a file or a variable", async (t) => {
  const fails = async (options) =>
    t.match((await failureOf(runScenario(signalRace, true, options))).message, /^bob reads the message/);
  await fails({ replay: sample });
  await fails({ replay: samplePath });
  t.deepEqual(decodeReplay(pathToFileURL(samplePath).href), decodeReplay(sample));
  process.env.FERMATA_REPLAY = sample;
  t.teardown(() => delete process.env.FERMATA_REPLAY);
  await fails();
});

test("it passes once the scenario is fixed", async (t) => {
  t.equal(await failureOf(runScenario(fixed, true, { replay: sample })), undefined);
});

test("a changed scenario is told where it departs", async (t) => {
  const other = await failureOf(runScenario(linkRace, true, { replay: sample }));
  t.ok(other instanceof ReplayError);
  t.match(
    other.message,
    /at call or wait 5 of \d+: the record has "alice get_joined_rooms", but the scenario went on with "alice send_message"/,
  );
  t.match(
    (await failureOf(runScenario(() => {}, true, { replay: sample }))).message,
    /at call or wait 1 .* but the scenario ended/,
  );
});

test("a changed app is named as the cause", async (t) => {
  const recording = decodeReplay(sample);
  const deviations = [{ ...recording.deviations[0], kind: "call", nth: 1 }];
  const error = await failureOf(
    runScenario(signalRace, true, { replay: packed({ ...recording, deviations, code: ["older"] }) }),
  );
  t.match(error.message, /where nothing came that fits this: at "alice send_message".*The app's zomes have changed/);
});

test("a file opens as editors and logs save it", async (t) => {
  const folder = await mkdtemp(join(tmpdir(), "fermata-test-"));
  t.teardown(() => rm(folder, { recursive: true }));
  const forms = [
    `\ufeff${sample}\r\n`,
    Buffer.from(`\ufeff${sample}\r\n`, "utf16le"),
    sample.replace(/.{60}/g, "$&\n  "),
    `To replay it:\n  FERMATA_REPLAY=${sample}\n\nTrace: run.html\n`,
  ];
  for (const form of forms) {
    await writeFile(join(folder, "saved é.txt"), form);
    t.deepEqual(decodeReplay(join(folder, "saved é.txt")), decodeReplay(sample));
  }
});

test("what is no replay gets the reason", (t) => {
  t.throws(() => decodeReplay(sample.slice(0, -20)), /cut short or damaged/);
  t.throws(() => decodeReplay(sample.replace("-1.", "-4.")), /has format 4, and this Fermata reads formats up to 3/);
  t.throws(() => decodeReplay("nowhere.txt"), /neither a replay string nor a file that can be read \(ENOENT\)/);
  t.throws(() => decodeReplay(packed("x".repeat(20_000_000))), /cut short or damaged/);
  const recording = decodeReplay(sample);
  const spoilt = fc
    .tuple(fc.constantFrom(...Object.keys(recording)), fc.jsonValue())
    .map(([key, value]) => packed({ ...recording, [key]: value }));
  const opensOrSaysWhy = (text) => {
    try {
      return Array.isArray(decodeReplay(text).deviations);
    } catch (error) {
      return error instanceof ReplayError;
    }
  };
  t.notOk(
    fc.check(
      fc.property(
        fc.oneof(
          spoilt,
          fc.string().map((text) => `fermata-replay-1.${text}`),
        ),
        opensOrSaysWhy,
      ),
      { seed: 1, numRuns: 300 },
    ).failed,
  );
  t.end();
});
