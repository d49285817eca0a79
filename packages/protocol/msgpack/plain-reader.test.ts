import { isDeepStrictEqual } from "node:util";
import { decode, encode } from "@msgpack/msgpack";
import fc from "fast-check";
import test from "tape";
import { NOT_PLAIN, readPlain } from "./plain-reader.js";

const leaves = [fc.string({ maxLength: 300 }), fc.maxSafeNat(), fc.nat(70_000), fc.integer({ min: -32, max: 300 })];
const plainValues = fc.anything({
  key: fc.string({ maxLength: 4 }),
  maxKeys: 20,
  maxDepth: 2,
  values: [...leaves, fc.boolean(), fc.constant(null), fc.uint8Array({ maxLength: 300, size: "max" })],
});

test("it reads what Holochain writes as the library does", (t) => {
  const property = fc.property(plainValues, (value) =>
    isDeepStrictEqual(readPlain(encode(value)), decode(encode(value))),
  );
  t.equal(fc.check(property, { seed: 1, numRuns: 300 }).counterexample, null);
  t.end();
});

test("with a byte changed it gives what the library gives, or gives up", (t) => {
  const property = fc.property(plainValues, fc.nat(), fc.nat(255), (value, place, byte) => {
    const bytes = encode(value);
    bytes[place % bytes.length] = byte;
    const read = readPlain(bytes);
    return read === NOT_PLAIN || isDeepStrictEqual(read, decode(bytes));
  });
  t.equal(fc.check(property, { seed: 1, numRuns: 1000 }).counterexample, null);
  t.equal(readPlain(encode(JSON.parse('{"__proto__": {}}'))), NOT_PLAIN);
  t.end();
});
