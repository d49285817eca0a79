import { decode, encode } from "@msgpack/msgpack";
import fc from "fast-check";
import test from "tape";
import { bytesAt, MsgpackError } from "./layout.js";
import { unpack } from "./unpack.js";

const fromHex = (hex) => Buffer.from(hex, "hex");

test("a whole value is read, and any shorter part of it is refused", (t) => {
  const values = fc.anything({ withTypedArray: true, withDate: true, key: fc.constantFrom("a", "b", "1") });
  const property = fc.property(values, fc.nat(), (value, cut) => {
    const bytes = encode(value, { forceFloat32: cut % 2 === 0 });
    if (JSON.stringify(unpack(bytes)) !== JSON.stringify(decode(bytes))) return false;
    return /ends early/.test(outcomeOf(bytes.subarray(0, cut % bytes.length)).message);
  });
  t.equal(fc.check(property, { seed: 1, numRuns: 1000 }).counterexample, null);
  t.end();
});

test("any bytes give a value or a MsgpackError", (t) => {
  const property = fc.property(fc.uint8Array(), (bytes) => {
    const outcome = outcomeOf(bytes);
    return !(outcome instanceof Error) || outcome instanceof MsgpackError;
  });
  t.equal(fc.check(property, { seed: 1, numRuns: 3000 }).counterexample, null);
  t.end();
});

test("false lengths, deep nesting and trailing bytes are refused", (t) => {
  t.throws(() => unpack(fromHex("dd01000000".repeat(200))), /ends early/);
  t.doesNotThrow(() => unpack(fromHex(`${"91".repeat(256)}00`)));
  t.throws(() => unpack(fromHex(`${"91".repeat(257)}00`)), /nested more than 256/);
  t.throws(() => unpack(fromHex("0102")), /1 bytes follow/);
  t.end();
});

test("bytesAt gives a part as it was written", (t) => {
  const bytes = fromHex("82a16101a16292c0cb3ff0000000000000");
  t.deepEqual([...bytesAt(bytes, ["b", 1])], [...fromHex("cb3ff0000000000000")]);
  t.deepEqual(
    [["c"], ["b", 2], [0], ["a", "a"]].map((path) => bytesAt(bytes, path)),
    [null, null, null, null],
  );
  t.end();
});

function outcomeOf(bytes) {
  try {
    return unpack(bytes);
  } catch (error) {
    return error;
  }
}
