import fc from "fast-check";
import test from "tape";
import { unpackScriptApp } from "../hdk/index.js";
import { defineDna, defineZome } from "../hdk/index.js";
import { readApp } from "./apps.js";

test("a damaged TypeScript app is read, or refused with the cause", (t) => {
  const zome = defineZome({ name: "z", entries: { a: {} } });
  const { value } = defineDna({ name: "d", zomes: [zome], line: "0.6", properties: 1 }).appBundleSource;
  const start = value.indexOf("\n".charCodeAt(0)) + 1;
  const outcomes = { read: 0, refused: 0 };
  const property = fc.property(fc.integer({ min: start, max: value.length - 1 }), fc.nat(255), (at, byte) => {
    try {
      readApp({ type: "bytes", value: value.with(at, byte) });
      return ++outcomes.read > 0;
    } catch ({ message }) {
      outcomes.refused++;
      return /^The TypeScript app is damaged \(.+\)\. Give /s.test(message);
    }
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 500 }));
  t.ok(outcomes.read > 20 && outcomes.refused > 20, "both happened");
  t.throws(
    () => unpackScriptApp({ value: Uint8Array.of(...value.subarray(0, start), 0x80) }),
    /app\.name must be text/,
  );
  t.end();
});
