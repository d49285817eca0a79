import test from "tape";
import { probeApp } from "../../../fixtures/probe/probe.js";
import { runScenario } from "../../index.js";
import { hashOf, hashToBytes } from "../../protocol/index.js";
import { answer } from "./json-rpc.js";
import { jsonOf, payloadOf } from "./json-values.js";
import { methodsOf } from "./methods.js";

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

test("a value goes through the gateway to a zome and back unchanged, or is refused", (t) =>
  runScenario(
    async (scenario) => {
      const methods = methodsOf({ players: [await scenario.addPlayerWithApp(probeApp())] });
      const params = (args) => `{"instance_id":"test-instance","zome":"probe","function":"run","args":${args}}`;
      const echo = (args) =>
        answer(`{"jsonrpc":"2.0","id":9007199254740993,"method":"call","params":${params(args)}}`, methods);
      const numbers = "[18446744073709551615,-9007199254740993,1700000000000000,-0,1.5]";
      t.equal(await echo(numbers), `{"jsonrpc":"2.0","id":9007199254740993,"result":{"Ok":${numbers}}}`);
      t.match(await echo("1e999"), /-32602.*too large for 64 bits/);
      t.match(await echo('["\\ud83d"]'), /-32602.*half of a surrogate pair at \[0\]/);
    },
    true,
    { backend: "simulation" },
  ));
