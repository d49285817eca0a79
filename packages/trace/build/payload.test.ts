import { encode } from "@msgpack/msgpack";
import fc from "fast-check";
import test from "tape";
import { hashOf, hashToBytes } from "../../protocol/index.js";
import { PayloadReader } from "./payload.js";
import { Secrets } from "./secrets.js";

const bytesOf = (length, step) => Uint8Array.from({ length }, (_, index) => (index * step + 130) % 256);
const known = bytesOf(32, 7);
const read = (value) => new PayloadReader(new Secrets([known], [])).read(encode(value, { useBigInt64: true }));

test("hashes, entries within records, text tags and large numbers are decoded", (t) => {
  const hash = hashOf("action", known);
  const bytes = hashToBytes(hash);
  t.deepEqual(
    read({
      bytes,
      list: [...bytes],
      entry: encode({ text: "hi" }),
      tag: Buffer.from("tag"),
      raw: Uint8Array.of(0, 255),
      big: 2n ** 63n,
    }),
    { bytes: hash, list: hash, entry: { text: "hi" }, tag: "tag", raw: "<2 bytes 00ff>", big: "9223372036854775808" },
  );
  t.end();
});

test("secrets are left out: known ones, those of a secret's length, and those that a field's name gives away", (t) => {
  const unknown = bytesOf(64, 11);
  const payload = [
    unknown,
    [...unknown],
    encode({ deep: unknown }),
    Uint8Array.of(1, ...known, 2),
    `x${Buffer.from(known).toString("base64url")}`,
    `Debug([${unknown.join(", ")}])`,
    { password: "hunter2", cap_secret: [1, 2], token: { amount: 3 } },
  ];
  const out = "<left out>";
  t.deepEqual(read(payload), [
    out,
    out,
    { deep: out },
    out,
    out,
    `Debug([${out}])`,
    { password: out, cap_secret: out, token: { amount: 3 } },
  ]);
  t.end();
});

test("a large or deep payload is cut, and says so", (t) => {
  t.equal(read(new Array(5000).fill("x")).at(-1), "… 4900 more");
  t.equal(read("x".repeat(1e6)).length, 4000);
  const deep = Uint8Array.from({ length: 41 }, (_, index) => (index < 40 ? 0x91 : 0));
  t.equal(JSON.stringify(new PayloadReader(new Secrets([], [])).read(deep)), `${"[".repeat(25)}"…"${"]".repeat(25)}`);
  t.end();
});

test("any bytes give JSON, and quickly", (t) => {
  const hugeLists = Buffer.from("dd01ffffff".repeat(200), "hex");
  const property = fc.property(fc.uint8Array({ maxLength: 80 }), (bytes) => {
    const json = new PayloadReader(new Secrets([], [])).read(bytes);
    return JSON.stringify(JSON.parse(JSON.stringify(json))) === JSON.stringify(json);
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 2000, examples: [[hugeLists]] }));
  t.end();
});
