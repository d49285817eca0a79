import { blake2b } from "@noble/hashes/blake2.js";
import fc from "fast-check";
import test from "tape";
import {
  compareHashes,
  hashCore,
  hashFromBytes,
  hashFromText,
  hashKind,
  hashLocation,
  hashOf,
  hashToBytes,
  retypeHash,
} from "./hashes.js";

const kinds = fc.constantFrom("agent", "entry", "action", "dna", "op", "wasm", "external", "warrant");
const hashes = fc.tuple(kinds, fc.uint8Array()).map(([kind, content]) => hashOf(kind, content));
const hash = hashOf("action", Uint8Array.of(1));

test("the core is BLAKE2b-256 at every size of block and chunk", (t) => {
  for (const size of [0, 1, 127, 128, 129, 256, 2 ** 18, 2 ** 18 + 1, 2 ** 19]) {
    const content = new Uint8Array(size + 3).map((_, index) => index * 7 + (index >> 9)).subarray(3);
    t.deepEqual(hashCore(hashOf("entry", content)), blake2b(content, { dkLen: 32 }), `${size} bytes`);
  }
  t.end();
});

test("text and bytes agree on kind, location and order", (t) => {
  const property = fc.property(hashes, hashes, kinds, (a, b, kind) => {
    const bytes = Buffer.from(hashToBytes(a));
    const retyped = retypeHash(a, kind);
    return (
      hashFromBytes(bytes, hashKind(a)) === a &&
      hashFromText(retyped, kind) === retyped &&
      hashLocation(retyped) === bytes.readUInt32LE(35) &&
      Math.sign(compareHashes(a, b)) === Buffer.compare(bytes, hashToBytes(b))
    );
  });
  t.equal(fc.check(property, { seed: 1, numRuns: 1000 }).counterexample, null);
  t.end();
});

test("a wrong hash is refused with what it is instead", (t) => {
  t.throws(
    () => hashFromBytes(hashToBytes(hash), "agent", "dna"),
    /Expected an agent or dna hash, got an action hash: uhCkk/,
  );
  t.throws(() => hashFromBytes(new Uint8Array(32), "dna"), /Expected a dna hash of 39 bytes, got 32 bytes/);
  t.throws(() => hashFromBytes(new Uint8Array(39)), /Expected a hash, got bytes with an unknown prefix/);
  t.throws(() => hashFromText(`${hash.slice(0, 10)}AAAA${hash.slice(14)}`), /checksum/);
  t.throws(() => hashToBytes("uhCkk"), /Not a hash/);
  t.end();
});
