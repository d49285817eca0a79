import { PassThrough } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import fc from "fast-check";
import test from "tape";
import { Channel } from "./channel.js";
import { fromBody, LENGTH_BYTES, toFrame } from "./frames.js";
import { spawnWorker } from "./local-worker.js";
import { makeFolder, removeFolder } from "./folders.js";
import { existsSync } from "node:fs";

const withLength = (body) => Buffer.concat([Buffer.from(Uint32Array.of(body.length).buffer).reverse(), body]);
const nested = (depth) => (depth === 0 ? 1 : [nested(depth - 1)]);

test("whatever frame arrives, a channel still works or fails its calls with the reason", async (t) => {
  const part = fc.oneof(
    fc.constantFrom("echo", "constructor", "__proto__", 7, [], null),
    fc.jsonValue({ maxDepth: 2 }),
  );
  const nearly = fc.record({ method: part, args: part, id: part, error: part, result: part }, { requiredKeys: [] });
  const frame = fc.oneof(
    fc.oneof(nearly, fc.jsonValue()).map((value) => toFrame(value)),
    fc.uint8Array({ maxLength: 40 }).map(withLength),
  );
  const outcomes = new Set();
  const property = fc.asyncProperty(frame, async (frame) => {
    const input = new PassThrough();
    const channel = new Channel(input, new PassThrough().resume());
    channel.service = { echo: (value) => value };
    input.write(frame);
    await nextTurn();
    const call = channel.call("echo").catch(({ message }) => message);
    input.write(toFrame({ id: 1, result: "works" }));
    const outcome = await call;
    outcomes.add(outcome === "works");
    return /^works$|neither a call nor an answer|msgpack|There is no method/.test(outcome);
  });
  await fc.assert(property, { seed: 1, numRuns: 2000 });
  t.equal(outcomes.size, 2, "both happen");
});

test("the limits on size and nesting hold in both directions", (t) => {
  t.throws(() => toFrame(new Uint8Array(2 ** 21), 2 ** 20), /A message is 2.1 MiB, and the limit is 1 MiB/);
  t.deepEqual(fromBody(toFrame(nested(256)).subarray(LENGTH_BYTES)), nested(256));
  t.throws(() => toFrame(nested(257)), /nested more than 256 levels/);
  t.throws(() => fromBody(Buffer.alloc(1000, 0x91)), /nested more than 256/);
  t.throws(() => fromBody(Buffer.from("dd01ffffff".repeat(200), "hex")), /ends early/);
  t.end();
});

test("a worker that cannot read its channel says why, and leaves other conductors' files alone", async (t) => {
  const folder = makeFolder();
  t.teardown(() => removeFolder(folder));
  const worker = spawnWorker();
  const ending = new Promise((resolve) => (worker.onEnd = resolve));
  worker.channel.notify("noSuchNotice");
  const { isFault, description } = await ending;
  t.ok(isFault);
  t.match(description, /There is no method noSuchNotice/);
  t.ok(existsSync(folder));
});

test("a worker that writes nonsense on its channel is ended", async (t) => {
  process.env.FERMATA_WORKER_OPTIONS = `--import "data:text/javascript,console.log('Welcome')"`;
  const worker = spawnWorker();
  delete process.env.FERMATA_WORKER_OPTIONS;
  const { isFault, description } = await new Promise((resolve) => (worker.onEnd = resolve));
  t.ok(isFault);
  t.match(description, /^wrote what cannot be read: A frame claims/);
});
