import test from "tape";
import { jsonText, parseJson } from "./exact-json.js";

test("integers of 64 bits and -0 pass through JSON unchanged, and digits in text stay text", (t) => {
  const text =
    '{"9007199254740993":[9007199254740993,-9223372036854775808,18446744073709551615,-0,"\\"9007199254740993"]}';
  t.deepEqual(Object.values(parseJson(text))[0].slice(0, 2), [2n ** 53n + 1n, -(2n ** 63n)]);
  t.equal(jsonText(parseJson(text)), text);
  t.deepEqual(parseJson("[18446744073709551616, 0.90071992547409931, 9007199254740993e0]"), [
    2 ** 64,
    0.9007199254740993,
    2 ** 53,
  ]);
  t.equal(jsonText([NaN, -Infinity]), '["NaN","-Infinity"]');
  t.end();
});
