import fc from "fast-check";
import test from "tape";
import { answer } from "./json-rpc.js";
import { jsonOf, payloadOf } from "./json-values.js";

const methods = new Map([["echo", ({ args }) => jsonOf(payloadOf(args))]]);

test("a request may begin with a byte-order mark", async (t) => {
  const request = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "echo", params: { args: "é" } });
  t.deepEqual(JSON.parse(await answer(`\ufeff${request}`, methods)), { jsonrpc: "2.0", id: 1, result: "é" });
});

test("any text gets a result, an error of JSON-RPC's, or no answer", async (t) => {
  const junk = fc.jsonValue({ maxDepth: 2 });
  const mostly = (value) => fc.oneof({ arbitrary: value, weight: 4 }, { arbitrary: junk, weight: 1 });
  const request = fc.record({
    jsonrpc: mostly(fc.constant("2.0")),
    id: mostly(fc.option(fc.nat(), { nil: undefined })),
    method: mostly(fc.constant("echo")),
    params: mostly(fc.record({ args: junk })),
  });
  const texts = fc.oneof(fc.string(), fc.oneof(junk, request, fc.array(request, { maxLength: 3 })).map(JSON.stringify));
  const seen = new Set();
  for (const text of fc.sample(texts, { seed: 1, numRuns: 1000 })) {
    for (const response of [JSON.parse(await answer(text, methods))].flat()) {
      seen.add(response === null ? "none" : "result" in response ? "result" : response.error.code);
    }
  }
  t.deepEqual([...seen].sort(), [-32600, -32601, -32602, -32700, "none", "result"]);
});
