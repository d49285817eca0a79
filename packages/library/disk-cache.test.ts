import { mkdtempSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "tape";
import { useEnv } from "../../fixtures/env.js";
import { probeWasm } from "../../fixtures/probe/bundle.js";
import { hashOf } from "../protocol/index.js";
import { putInCache } from "./cache-folder.js";
import { readCached, writeCached } from "./disk-cache.js";
import { guestOf } from "./guests.js";
import { loadWithoutWasm } from "./zomes.js";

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
  for (let key = 0; key < 206; key++) writeCached(String(key).padStart(64, "0"), content);
  t.equal(readdirSync(folder).length, 202);
  t.deepEqual(readdirSync(folder).sort().slice(-2), others);
  t.end();
});

test("the oldest entries go when the newer ones fill the cache's bytes", (t) => {
  const path = newCache(t);
  for (const digit of "123") {
    putInCache({ path, suffix: "", maxFiles: 9, maxBytes: 2 * content.length }, digit.repeat(64), [content]);
    utimesSync(join(path, digit.repeat(64)), Number(digit), Number(digit));
  }
  t.deepEqual(readdirSync(path).sort(), ["2".repeat(64), "3".repeat(64)]);
  t.end();
});

test("a zome is prepared once, and then runs without its WASM", (t) => {
  newCache(t);
  // A section of its own, so that no other test has loaded it.
  const wasm = Buffer.concat([probeWasm("integrity"), Buffer.of(0, 2, 1, 120)]);
  const hash = hashOf("wasm", wasm);
  t.equal(loadWithoutWasm(hash, "0.6"), undefined);
  const [first, second] = [guestOf(hash, () => wasm), guestOf(hash, () => t.fail("asked for the WASM again"))];
  t.equal(Buffer.compare(first.wasm, second.wasm), 0);
  t.deepEqual({ ...second, wasm: null }, { ...first, wasm: null });
  t.ok(loadWithoutWasm(hash, "0.6").functions.includes("validate"));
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
