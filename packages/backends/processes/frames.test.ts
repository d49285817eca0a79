import fc from "fast-check";
import test from "tape";
import { frameReader, toFrame } from "./frames.js";

test("frames are read back whole, however the stream is cut", (t) => {
  const value = fc.record({ text: fc.string(), bytes: fc.uint8Array({ maxLength: 300 }) }, { noNullPrototype: true });
  const roundTrip = fc.property(fc.array(value), fc.integer({ min: 1, max: 400 }), (values, size) => {
    const stream = Buffer.concat(values.map((value) => toFrame(value)));
    const read = [];
    const feed = frameReader((value) => read.push(value));
    for (let at = 0; at < stream.length; at += size) feed(stream.subarray(at, at + size));
    return JSON.stringify(read) === JSON.stringify(values);
  });
  t.doesNotThrow(() => fc.assert(roundTrip, { seed: 1 }));
  t.end();
});

test("text on the stream is refused and not waited out", (t) => {
  t.throws(() => frameReader(() => {})(Buffer.from("Welcome to Debian")), /the limit is 536870912/);
  t.end();
});
