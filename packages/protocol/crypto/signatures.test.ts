import * as noble from "@noble/ed25519";
import { sha512 } from "@noble/hashes/sha2.js";
import fc from "fast-check";
import sodium from "libsodium-wrappers";
import test from "tape";
import { hashCore, hashFromCore } from "./hashes.js";
import { agentKeyOf, sign, verify } from "./signatures.js";

noble.hashes.sha512 = sha512;

test("keys and signatures equal noble's", (t) => {
  const seeds = fc.uint8Array({ minLength: 32, maxLength: 32 });
  for (const [seed, data] of fc.sample(fc.tuple(seeds, fc.uint8Array()), { seed: 1, numRuns: 10 })) {
    const [agent, signature] = [agentKeyOf(seed), sign(seed, data)];
    t.deepEqual([hashCore(agent), signature], [noble.getPublicKey(seed), noble.sign(data, seed)]);
    t.deepEqual([verify(agent, signature, data), verify(agent, signature, Uint8Array.of(...data, 0))], [true, false]);
  }
  t.end();
});

test("like libsodium, verify takes no signature by a key of small order", async (t) => {
  await sodium.ready;
  const order8 = "26e8958fc2b227b045c3f489f2ef98f0d5dfac05d3c63339b13802886d53fc05";
  const points = ["00".repeat(32), `01${"00".repeat(31)}`, `ec${"ff".repeat(30)}7f`, `ee${"ff".repeat(30)}7f`, order8];
  const texts = Array.from({ length: 32 }, (_, index) => Uint8Array.of(index));
  for (const key of points.map((hex) => Buffer.from(hex, "hex"))) {
    const signatures = points.map((hex) => Buffer.from(hex.padEnd(128, "0"), "hex"));
    const passes = (check) => texts.some((text) => signatures.some((signature) => check(signature, text)));
    t.false(passes((signature, text) => sodium.crypto_sign_verify_detached(signature, text, key)));
    t.false(passes((signature, text) => verify(hashFromCore("agent", key), signature, text)));
  }
});

test("verify is false for what is no key or no signature", (t) => {
  const data = Uint8Array.of(1);
  t.false(verify(agentKeyOf(new Uint8Array(32)), new Uint8Array(3), data));
  t.false(verify(hashFromCore("agent", new Uint8Array(32).fill(255)), new Uint8Array(64), data));
  t.false(verify("nonsense", new Uint8Array(64), data));
  t.end();
});

test("a key of small order is refused even if its signature looks ordinary", (t) => {
  // For the neutral point, the base point with the scalar 1 fits any text.
  const neutral = Buffer.from("01".padEnd(64, "0"), "hex");
  const signature = Buffer.concat([Buffer.from("58".padEnd(64, "6"), "hex"), neutral]);
  t.equal(verify(hashFromCore("agent", neutral), signature, Uint8Array.of(1)), false);
  t.end();
});

let keysMade = 0;

test("a key verifies what was signed elsewhere when it is first seen, and again once it is remembered", (t) => {
  const [seed, data] = [Buffer.alloc(32, `new key ${keysMade++}.`), Uint8Array.of(1)];
  for (const time of ["first", "again"]) t.ok(verify(agentKeyOf(seed), noble.sign(data, seed), data), time);
  t.end();
});

test("a signature that was made here vouches for no other key, data or signature", (t) => {
  const [seed, otherSeed] = [Buffer.alloc(32, "one"), Buffer.alloc(32, "other")];
  for (const data of [Uint8Array.of(1, 2), new Uint8Array(5000)]) {
    const [agent, signature, other] = [agentKeyOf(seed), sign(seed, data), sign(otherSeed, data)];
    const changed = (bytes) => bytes.map((byte, index) => byte ^ Number(index === bytes.length - 2));
    t.true(verify(agent, signature, data));
    t.false(verify(agentKeyOf(otherSeed), signature, data), "another key");
    t.false(verify(agent, other, data), "another's signature");
    t.false(verify(agent, signature, changed(data)), "other data");
    t.false(verify(agent, changed(signature), data), "a changed signature");
    t.false(verify(agent, Uint8Array.of(...signature, 0), data), "a longer signature");
    t.false(verify(agent, signature.fill(9), data), "one that its holder has written over");
    t.deepEqual(sign(seed, data), noble.sign(data, seed), "signing again");
  }
  t.end();
});
