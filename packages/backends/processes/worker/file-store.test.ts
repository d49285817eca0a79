import { throws } from "node:assert";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import test from "tape";
import { FileStore } from "./file-store.js";

function newPath(t) {
  const folder = mkdtempSync(join(tmpdir(), "store-test-"));
  t.teardown(() => rmSync(folder, { recursive: true }));
  return join(folder, "store");
}

function reopen(path, ...changes) {
  const store = new FileStore(path);
  const loaded = [...store.load()];
  for (const change of changes) store.append(change);
  store.close();
  return loaded;
}

test("a store cut at any byte keeps its whole changes, and can be added to", (t) => {
  const path = newPath(t);
  const [first, second, third] = [{ type: "a", bytes: Uint8Array.of(1, 2) }, { type: "b", at: 2 ** 50 }, { type: "c" }];
  reopen(path, first);
  const firstEnd = readFileSync(path).length;
  reopen(path, second);
  const whole = readFileSync(path);
  for (let length = 0; length <= whole.length; length++) {
    writeFileSync(path, whole.subarray(0, length));
    const kept = length === whole.length ? [first, second] : length >= firstEnd ? [first] : [];
    reopen(path, third);
    t.deepEqual(reopen(path), [...kept, third]);
  }
  t.end();
});

test("damage anywhere in a store is named, and nothing is cut off for it", (t) => {
  const path = newPath(t);
  const change = fc.record({ type: fc.string(), bytes: fc.uint8Array() });
  const mask = fc.uint8Array({ min: 1, minLength: 1, maxLength: 3 });
  const property = fc.property(fc.array(change, { minLength: 1 }), fc.nat(), mask, (changes, place, mask) => {
    rmSync(path, { force: true });
    reopen(path, ...changes);
    const file = readFileSync(path);
    mask.forEach((bits, index) => (file[(place + index) % file.length] ^= bits));
    writeFileSync(path, file);
    throws(() => new FileStore(path), /is damaged at byte \d+/);
    return readFileSync(path).equals(file);
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 500 }));
  t.end();
});
