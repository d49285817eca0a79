import fc from "fast-check";
import test from "tape";
import { hashOf, hashToBytes, pack } from "../protocol/index.js";
import { describePayload } from "./describe-payload.js";

test("a payload reads as it was written", (t) => {
  const hash = hashOf("action", Uint8Array.of(1));
  t.equal(
    describePayload(
      pack({ room: hashToBytes(hash), "a b": [1.5, null, 'x"\n'], tag: Uint8Array.of(1, 255), none: {} }),
    ),
    `{ room: <hash ${hash}>, "a b": [1.5, null, "x\\"\\n"], tag: <2 bytes: 01ff>, none: {} }`,
  );
  t.equal(describePayload(Uint8Array.of(0xc1)), "<1 bytes: c1>, which is not msgpack");
  t.match(describePayload(pack("x".repeat(10_000))), /^"x{1999}… \(10003 bytes in all\)$/);
  t.end();
});

test("any bytes give one short line", (t) => {
  const isShortLine = (bytes) => /^[^\n]{1,2100}$/.test(describePayload(bytes));
  t.equal(fc.check(fc.property(fc.uint8Array(), isShortLine), { seed: 1, numRuns: 2000 }).counterexample, null);
  t.end();
});
