import test from "tape";
import { agentKeyOf, codecFor, hashOf, isAuthentic, retypeHash, signAction } from "./index.js";

const [codec, laterCodec] = [codecFor("0.6"), codecFor("0.7.0")];
const [seed, otherSeed] = [new Uint8Array(32).fill(1), new Uint8Array(32).fill(2)];
const author = agentKeyOf(seed);
const link = (changes = {}) => ({
  ...{ type: "CreateLink", base: author, target: author, zomeIndex: 0, linkType: 0, tag: Uint8Array.of(1) },
  ...{ author, timestamp: 1, seq: 4, prev: hashOf("action", Uint8Array.of(1)), ...changes },
});

test("an action that is signed again is the same object, unless anything about it differs", (t) => {
  const signed = signAction(codec, link(), seed);
  t.equal(signAction(codec, link(), seed.slice()), signed);
  const base = retypeHash(author, "entry");
  const twin = signAction(codec, link({ base }), seed);
  t.deepEqual([twin.hash, twin.action.base], [signed.hash, base], "with the same hash");
  for (const changes of [{ tag: Uint8Array.of(2) }, { timestamp: 2 }, { linkType: 1 }, { seq: 5 }])
    t.notEqual(signAction(codec, link(changes), seed).hash, signed.hash, `with another ${Object.keys(changes)}`);
  t.equal(signAction(codec, link(), seed), signed, "after those");
  const inLines = [laterCodec, codecFor("0.7.1")].map((line) => [line, signAction(line, link(), seed)]);
  t.notEqual(inLines[0][1], inLines[1][1], "on another line");
  t.end();
});

test("being signed in this process makes only that very action authentic, and only with its author's key", (t) => {
  const signed = signAction(codec, link(), seed);
  t.true(isAuthentic(codec, signed));
  t.true(isAuthentic(codec, structuredClone(signed)));
  t.false(isAuthentic(laterCodec, signed), "on another line");
  t.false(isAuthentic(codec, signAction(codec, link(), otherSeed)), "by another key");
  t.false(isAuthentic(codec, { ...signed, action: link({ seq: 5 }) }), "with other content");
  t.false(isAuthentic(codec, { ...signed, hash: signed.action.prev }), "with another hash");
  t.false(isAuthentic(codec, { ...signed, signature: signed.signature.toReversed() }), "with another signature");
  t.end();
});
