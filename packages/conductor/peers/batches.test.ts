import fc from "fast-check";
import test from "tape";
import { BATCH_BYTES, inBatches } from "./batches.js";

const largest = new Uint8Array(4_000_000);

test("batches keep every op, in order, and none passes the limit", (t) => {
  const sizes = fc.array(fc.integer({ min: 0, max: largest.length }), { maxLength: 200, size: "max" });
  const property = fc.property(sizes, fc.constantFrom("publish", "gossip-ops"), (sizes, type) => {
    const ops = sizes.map((size) => ({ type: "StoreEntry", entry: { kind: "App", bytes: largest.subarray(0, size) } }));
    const batches = inBatches({ type, ops });
    const sent = batches.flatMap((batch) => batch.ops);
    const fits = (batch) => batch.ops.reduce((sum, op) => sum + op.entry.bytes.length, 0) <= BATCH_BYTES;
    return (
      sent.length === ops.length &&
      sent.every((op, index) => op === ops[index]) &&
      batches.every((batch) => batch.type === type && fits(batch))
    );
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1 }));
  t.end();
});
