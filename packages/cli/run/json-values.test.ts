import test from "tape";
import { hashOf, hashToBytes } from "../../protocol/index.js";
import { jsonOf, payloadOf } from "./json-values.js";

const hash = hashOf("entry", new Uint8Array([1]));

test("hashes are text in JSON and bytes in a payload", (t) => {
  t.deepEqual(payloadOf({ of: [hash, "text", 1, null] }), { of: [hashToBytes(hash), "text", 1, null] });
  t.deepEqual(jsonOf({ of: hashToBytes(hash), tag: new Uint8Array([1, 2]) }), { of: hash, tag: [1, 2] });
  t.deepEqual(jsonOf(new Uint8Array(39)), new Array(39).fill(0), "39 bytes that are no hash stay bytes");
  t.end();
});

test("$text and $bytes say what is meant", (t) => {
  t.deepEqual(payloadOf([{ $text: hash }, { $bytes: "AQI=" }]), [hash, new Uint8Array([1, 2])]);
  t.throws(() => payloadOf({ $bytes: "1,2" }), /must be base64, but it is "1,2"/);
  t.end();
});
