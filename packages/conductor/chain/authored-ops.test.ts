import test from "tape";
import { agentKeyOf, codecFor, hashOf, signAction } from "../../protocol/index.js";
import { recordOf } from "./authored-ops.js";

const codec = codecFor("0.6");
const seed = new Uint8Array(32).fill(3);
const entryOf = (length, byte = 1) => ({ kind: "App", bytes: new Uint8Array(length).fill(byte) });

function creating(entry) {
  const entryType = { kind: "App", zomeIndex: 0, entryIndex: 0, visibility: "Public" };
  const header = { author: agentKeyOf(seed), timestamp: 1, seq: 4, prev: hashOf("action", Uint8Array.of(1)) };
  return signAction(codec, { type: "Create", entryType, entryHash: codec.hashEntry(entry), ...header }, seed);
}

test("a record that is written again is the same object, unless it has another entry or a long one", (t) => {
  const signed = creating(entryOf(4));
  t.equal(recordOf(codec, signed, entryOf(4)), recordOf(codec, signed, entryOf(4)));
  t.deepEqual(recordOf(codec, signed, entryOf(4, 2)).entry, entryOf(4, 2));
  t.equal(recordOf(codec, signed, null).entry, null);
  t.deepEqual(recordOf(codec, signed, entryOf(4)).entry, entryOf(4));
  const long = creating(entryOf(2000));
  t.notEqual(recordOf(codec, long, entryOf(2000)), recordOf(codec, long, entryOf(2000)));
  t.end();
});
