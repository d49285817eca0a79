import { encodeHashToBase64, fakeActionHash, fakeEntryHash } from "@holochain/client";
import test from "tape";
import { asHash, fromBase64, isActionHash, isEntryHash, sameHash, toBase64 } from "../index.js";

test("hashes have the client's text form, and keep their kind", async (t) => {
  const [action, entry] = [await fakeActionHash(1), await fakeEntryHash(1)];
  t.equal(toBase64(action), encodeHashToBase64(action));
  t.deepEqual(fromBase64(toBase64(action), "action"), action);
  t.deepEqual([sameHash(action, Buffer.from(action)), sameHash(action, entry)], [true, false]);
  t.deepEqual([isActionHash(action), isEntryHash(action), isActionHash(toBase64(action))], [true, false, false]);
  t.throws(() => fromBase64(toBase64(entry), "action"), /Expected an action hash, got an entry hash/);
  t.throws(() => asHash(entry, "agent"), /Expected an agent hash/);
});
