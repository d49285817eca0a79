import test from "tape";
import { unpack } from "../../protocol/index.js";
import { gapsOf } from "../model/parts.js";
import { TypeWriter } from "../writing/type-writer.js";
import { complaintIn } from "./complaints.js";
import { learnShape, LimitReached, MAX_DEPTH } from "./learn.js";

const refusal = (expected) => `invalid type: something, expected ${expected}`;

test("a type that never ends is followed only so deep", async (t) => {
  const lists = (value) => (Array.isArray(value) ? (value.map(lists).find(Boolean) ?? null) : refusal("a sequence"));
  const gaps = gapsOf(learnShape((message) => lists(unpack(message))));
  t.deepEqual(gaps, [{ path: "[]".repeat(MAX_DEPTH), why: `it is nested more than ${MAX_DEPTH} deep` }]);
});

test("a decoder that claims the absurd is not believed, and a limit makes the type unknown", async (t) => {
  t.match(learnShape(() => refusal("an array of length 99999999999")).why, /more than 4096 items/);
  t.match(learnShape(() => refusal("a tuple of size 99999999999")).why, /tuple of unknown length/);
  const arrays = learnShape(() => refusal("an array of length 4000"));
  t.ok(new TypeWriter().type(arrays, "").length < 100_000, "nor do arrays within arrays fill the memory");
  t.match(learnShape(() => refusal("a wish")).why, /says only "expected a wish"/);
  const spent = () => {
    throw new LimitReached("it is spent");
  };
  t.deepEqual(learnShape(spent), { kind: "unknown", why: "it is spent" });
});

test("an enum that is written as a number has the numbers that its decoder lists", async (t) => {
  const decode = (value) => {
    if (!Number.isInteger(value)) return refusal("u8");
    return [1, 2, 5].includes(value) ? null : `invalid value: ${value}, expected one of: 1, 2, 5`;
  };
  const { options } = learnShape((message) => decode(unpack(message)));
  t.deepEqual(
    options.map(({ value }) => value),
    [1, 2, 5],
  );
});

test("serde's complaint is found however often it was quoted", async (t) => {
  const once = 'Deserialize("missing field `a\\"\\n\\u{202e}`")';
  const twice = `Guest(${JSON.stringify(once)})`;
  t.deepEqual([once, twice, "Guest(no)"].map(complaintIn), [
    'missing field `a"\n\u202e`',
    'missing field `a"\n\u202e`',
    null,
  ]);
});
