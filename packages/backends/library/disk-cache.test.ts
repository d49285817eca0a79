import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "tape";
import { readCached, writeCached } from "./disk-cache.js";

const content = Buffer.from("unpacked");

function newCache(t) {
  const folder = (process.env.FERMATA_CACHE = mkdtempSync(join(tmpdir(), "cache-test-")));
  t.teardown(() => rmSync(folder, { recursive: true }));
  return folder;
}

test("a damaged entry is not served, and is healed by the next write", (t) => {
  const folder = newCache(t);
  writeCached("key", content);
  t.deepEqual(readCached("key"), content);
  const file = join(folder, readdirSync(folder)[0]);
  const whole = readFileSync(file);
  for (const damaged of [
    whole.subarray(0, -1),
    whole.subarray(0, 5),
    Buffer.concat([whole.subarray(0, -1), Buffer.of(0)]),
  ]) {
    writeFileSync(file, damaged);
    t.equal(readCached("key"), undefined);
  }
  writeCached("key", content);
  t.deepEqual(readCached("key"), content);
  t.end();
});

test("the cache stays small, and leaves other files alone", (t) => {
  const folder = newCache(t);
  writeFileSync(join(folder, "mine"), "");
  for (let key = 0; key < 30; key++) writeCached(String(key), content);
  t.equal(readdirSync(folder).length, 25);
  t.ok(readdirSync(folder).includes("mine"));
  t.end();
});

test("a cache that cannot be written is done without", (t) => {
  const file = join(newCache(t), "file");
  writeFileSync(file, "");
  process.env.FERMATA_CACHE = join(file, "cache");
  writeCached("key", content);
  t.equal(readCached("key"), undefined);
  t.end();
});
