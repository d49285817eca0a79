import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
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

test("a damaged store is named", (t) => {
  const path = newPath(t);
  writeFileSync(path, Uint8Array.of(0, 0, 0, 1, 0xc1));
  t.throws(() => new FileStore(path), /is damaged at byte 0/);
  t.end();
});
