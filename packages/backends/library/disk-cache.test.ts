import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "tape";
import { useEnv } from "../../../fixtures/env.js";
import { readCached, writeCached } from "./disk-cache.js";

const content = Buffer.from("unpacked");

function newCache(t) {
  const folder = mkdtempSync(join(tmpdir(), "cache-test-"));
  useEnv(t, { FERMATA_CACHE: folder });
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
  const others = ["mine", "snapshot.fermata"];
  for (const name of others) writeFileSync(join(folder, name), "");
  for (let key = 0; key < 30; key++) writeCached(String(key).padStart(64, "0"), content);
  t.equal(readdirSync(folder).length, 26);
  t.deepEqual(readdirSync(folder).sort().slice(-2), others);
  t.end();
});

test("a cache that cannot be written is done without", (t) => {
  const folder = mkdtempSync(join(tmpdir(), "cache-test-"));
  t.teardown(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "file");
  writeFileSync(file, "");
  useEnv(t, { FERMATA_CACHE: join(file, "cache") });
  writeCached("key", content);
  t.equal(readCached("key"), undefined);
  t.end();
});
