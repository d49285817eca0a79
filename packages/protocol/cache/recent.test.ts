import test from "tape";
import { Recent } from "./recent.js";

test("what is still in use stays, and the rest goes once twice the limit has followed it", (t) => {
  const recent = new Recent(10, (value) => value.length);
  recent.set("used", "a");
  recent.set("unused", "b");
  for (let count = 0; count < 8; count++) {
    recent.set(count, "ccc");
    t.equal(recent.get("used"), "a");
  }
  t.deepEqual([recent.get("unused"), recent.get(0), recent.get(7)], [undefined, undefined, "ccc"]);
  t.end();
});

test("a value that is replaced no longer weighs", (t) => {
  const recent = new Recent(3);
  recent.set("first", 0);
  for (let count = 0; count < 100; count++) recent.set("busy", count);
  t.deepEqual([recent.get("first"), recent.get("busy")], [0, 99]);
  t.end();
});

test("all stores can be emptied at once, and have their whole room again", (t) => {
  const [one, other] = [new Recent(2), new Recent(2)];
  for (const key of "abcd") for (const recent of [one, other]) recent.set(key, key);
  Recent.forgetAll();
  t.deepEqual([one.get("a"), one.get("d"), other.get("d")], [undefined, undefined, undefined]);
  for (const key of "efgh") one.set(key, key);
  t.equal(one.get("e"), "e");
  t.end();
});
