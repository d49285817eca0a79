import test from "tape";
import { normalise } from "./normalise.js";

const normal = (value: unknown): unknown => normalise(new Map([["note", value]]), [], "0.6").note;

test("only an error is cut at its first newline", (t) => {
  const text = "one\ntwo";
  for (const answer of [text, [text], { Ok: text }, { message: text }]) t.deepEqual(normal(answer), answer);
  t.deepEqual(normal({ error: "internal_error", message: text }), { error: "internal_error", message: "one" });
  t.deepEqual(normal([{ Err: { Guest: text } }, text]), [{ Err: { Guest: "one" } }, text]);
  t.deepEqual(normal({ NetworkError: text }), { NetworkError: "one" });
  t.end();
});
