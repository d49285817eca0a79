import { readFileSync } from "node:fs";
import test from "tape";
import { chatroomPath } from "../../../fixtures/chatroom/chatroom.js";
import { probeWasm } from "../../../fixtures/probe/bundle.js";
import * as s from "../../../fixtures/probe/script.js";
import { recordsOf } from "../../../fixtures/wire/model.js";
import {
  agentKeyOf,
  codecFor,
  hashOf,
  hashToBytes,
  pack,
  readAppBundle,
  signAction,
  unpack,
} from "../../protocol/index.js";
import { HostError, MissingDependencies, instrument, wasmZome, ZomeError } from "../index.js";

const seed = new Uint8Array(32).fill(7);
const agent = agentKeyOf(seed);
const someAction = hashOf("action", seed);
const RUNTIME = "Wasm runtime error while working with Ribosome: RuntimeError: ";
const clock = (name) => (name === "sys_time" ? 5 : null);

function probe(name, line = "0.6", limits = undefined) {
  const wasm = probeWasm(name, line === "0.6" ? "0.6" : "0.7");
  return wasmZome(hashOf("wasm", wasm), () => instrument(wasm), line, limits);
}

const run = async (zome, script, host = clock) => unpack(await zome.call("run", pack(script), host));

async function failureOf(act) {
  try {
    await act();
  } catch (error) {
    return error;
  }
  throw new Error("Expected a failure");
}

/** The probe's callbacks take their scripts from the DNA's properties. */
function scripted(properties, rest = clock) {
  const modifiers = { networkSeed: "", properties: pack(properties) };
  const info = { name: "probe", hash: hashOf("dna", seed), modifiers, zomeNames: ["integrity"] };
  return (name, input) => (name === "dna_info" ? info : rest(name, input));
}

function opOf(line, data = { type: "InitZomesComplete" }, entry = null) {
  const action = { author: agent, timestamp: 1_700_000_000_000_000, seq: 3, prev: someAction, ...data };
  return { type: "StoreRecord", signed: signAction(codecFor(line), action, seed), entry };
}

test("a zome tells its functions and types, and is compiled once", (t) => {
  const integrity = probe("integrity");
  t.deepEqual(
    integrity.entryDefs.map((def) => Object.values(def)),
    [
      ["note", "Public", 5, false],
      ["secret", "Private", 5, false],
      ["memo", "Public", 1, false],
      ["cached", "Public", 5, true],
    ],
  );
  t.equal(integrity.linkTypeCount, 3);
  t.deepEqual(
    integrity.functions.filter((fn) => !fn.startsWith("__")),
    ["entry_defs", "genesis_self_check_2", "memory", "validate"],
  );
  const again = wasmZome(hashOf("wasm", probeWasm("integrity")), () => t.fail("asked for the WASM again"), "0.6");
  t.equal(again.linkTypeCount, 3);
  t.deepEqual([probe("coordinator").entryDefs, probe("coordinator").linkTypeCount], [[], 0]);
  t.end();
});

test("a call that never waits answers at once, with fresh statics", (t) => {
  const call = () => unpack(probe("coordinator").call("run", pack([s.count, s.count, s.host("sys_time")]), clock));
  t.deepEqual(
    [call(), call()],
    [
      [1, 2, 5],
      [1, 2, 5],
    ],
  );
  t.end();
});

test("a zome that calls itself gets a second instance", async (t) => {
  const zome = probe("coordinator");
  const host = () => unpack(zome.call("run", pack(s.last(s.count, s.count, s.count)), clock));
  t.deepEqual(await run(zome, [s.count, s.host("sys_time"), s.count], host), [1, 3, 2]);
});

test("a guest's error reads as on each line", async (t) => {
  const script = s.fail('no "way"\n\u00e9\u200b');
  const inner = String.raw`Guest("no \"way\"\né\u{200b}")`;
  const textOn = async (line) => (await failureOf(() => run(probe("coordinator", line), script))).message;
  const placeless = (text) =>
    text.replace(/file: "[^"]+", line: \d+/, "PLACE").replace(/probe::operators:\d+/, "PLACE");
  t.equal(placeless(await textOn("0.6")), `${RUNTIME}WasmError { PLACE, error: ${inner} }`);
  t.equal(placeless(await textOn("0.7.1")), `${RUNTIME}PLACE: ${inner}`);
});

for (const line of ["0.6", "0.7.1"]) {
  test(`${line}: a host's refusal reaches the guest, and any other error passes it by`, async (t) => {
    const zome = probe("coordinator", line);
    const script = s.attempt(s.host("sys_time"));
    const refuse = () => {
      throw new HostError("not now");
    };
    t.deepEqual((await run(zome, script, refuse)).Err.error, { Host: "not now" });
    t.deepEqual((await run(zome, script, async () => refuse())).Err.error, { Host: "not now" });
    const bug = new RangeError("ours");
    t.equal(await failureOf(() => run(zome, script, () => Promise.reject(bug))), bug);
    t.match(
      (await run(zome, s.attempt(s.host("schedule", 1)))).Err.error.Host,
      /input of schedule.*Expected a string, got 1/,
    );
  });

  test(`${line}: validate's errors become verdicts as in Holochain`, async (t) => {
    const judge = async (validate, rest) =>
      probe("integrity", line).validate(opOf(line), scripted({ validate }, rest), agent);
    const raise = (error) => s.raise({ file: "f", module_path: "f", line: 1, error });
    t.deepEqual(await judge(null), { kind: "valid" });
    t.deepEqual(await judge({ Invalid: "no" }), { kind: "invalid", reason: "no" });
    t.match((await judge(s.fail("no"))).reason, /Guest\("no"\)/);
    t.match((await judge(raise({ Serialize: { Deserialize: "bad" } }))).reason, /Serialize\(Deserialize\("bad"\)\)/);
    t.match((await failureOf(() => judge(raise({ Host: "h" })))).message, /^Wasm runtime error.*Host\("h"\)/);
    t.match(
      (await failureOf(() => judge(raise({ Deserialize: [1] })))).message,
      /^The callback has invalid parameters: \n/,
    );
    t.match((await failureOf(() => judge(7))).message, /^The callback has an invalid return type: /);

    const dependencies = { kind: "hashes", hashes: [someAction] };
    const unresolved = { kind: "unresolved", dependencies };
    t.deepEqual(await judge({ UnresolvedDependencies: { Hashes: [hashToBytes(someAction)] } }), unresolved);
    const needs = s.attempt(s.host("must_get_action", hashToBytes(someAction)));
    const lack = () => {
      throw new MissingDependencies(dependencies);
    };
    t.deepEqual(await judge(needs, lack), unresolved, "the guest cannot catch it");
    t.deepEqual(await judge(needs, async () => lack()), unresolved);
  });
}

// The other kinds of entry are in scenarios/conformance/vectors.test.ts.
test("each line's HDI gives an app entry the hash that we do", async (t) => {
  for (const line of ["0.6", "0.7.1"]) {
    const codec = codecFor(line);
    const entries = Object.values(recordsOf(line)).flatMap(({ entry }) => (entry?.kind === "App" ? [entry] : []));
    t.ok(entries.length > 0);
    const hashes = await run(
      probe("coordinator", line),
      entries.map((entry) => s.hashEntry(codec.wire.entry(entry))),
    );
    t.deepEqual(
      hashes,
      entries.map((entry) => hashToBytes(codec.hashEntry(entry))),
      line,
    );
  }
});

test("the other callbacks run, and pass where a zome lacks them", async (t) => {
  const [integrity, coordinator] = [probe("integrity"), probe("coordinator")];
  t.deepEqual(coordinator.init(scripted({ init: { Fail: "no" } })), { kind: "invalid", reason: "no" });
  t.deepEqual(integrity.init(clock), { kind: "valid" });
  t.deepEqual(coordinator.validate(opOf("0.6"), clock, agent), { kind: "valid" });

  const joining = { agent, membraneProof: pack("let me in") };
  const echo = scripted({ genesis_self_check: { Invalid: s.unpack(s.at(s.input, "membrane_proof")) } });
  t.deepEqual(integrity.genesisSelfCheck(joining, echo), { kind: "invalid", reason: "let me in" });
  t.deepEqual(coordinator.genesisSelfCheck(joining, clock), { kind: "valid" });

  for (const schedule of [
    null,
    { kind: "cron", expression: "* * * * * *" },
    { kind: "ephemeral", delayUs: 1_500_007 },
  ]) {
    t.deepEqual(coordinator.runScheduled("scheduled", schedule, scripted({ scheduled: s.input })), schedule);
  }

  const signals = [];
  const script = s.host("emit_signal", s.pack(s.length(s.input)));
  const { signed } = opOf("0.6");
  await coordinator.postCommit(
    [signed, signed],
    scripted({ post_commit: script }, (_, bytes) => signals.push(unpack(bytes))),
  );
  t.deepEqual(signals, [2]);
});

test("a real validator decodes our op and judges its entry", (t) => {
  const { app, wasm } = readAppBundle(readFileSync(chatroomPath));
  const { hash } = app.roles[0].dna.integrity[0].code;
  const zome = wasmZome(hash, () => instrument(wasm.get(hash)), app.line);
  const scope = [{ zomeIndex: 0, entryTypeCount: zome.entryDefs.length, linkTypeCount: zome.linkTypeCount }];
  const host = () => ({ name: "z", index: 0, entryDefs: zome.entryDefs, functions: [], scope });
  const judge = (content) => {
    const entry = { kind: "App", bytes: pack(content) };
    const entryType = { kind: "App", zomeIndex: 0, entryIndex: 0, visibility: "Public" };
    const data = { type: "Create", entryType, entryHash: codecFor("0.6").hashEntry(entry) };
    return zome.validate(opOf("0.6", data, entry), host, agent);
  };
  t.equal(judge({ name: "lobby" }).kind, "valid");
  t.match(judge({ title: "lobby" }).reason, /missing field `name`/);

  const coordinator = app.roles[0].dna.coordinators[0].code.hash;
  const call = () =>
    wasmZome(coordinator, () => instrument(wasm.get(coordinator)), app.line).call("create_room", pack(7), clock);
  t.throws(call, /Deserialize\(\[7\]\) \}\nThe zome's decoder said: invalid type: integer `7`, expected a string$/);
  t.end();
});

test("only the payload's own decoding error is marked as a bad payload", async (t) => {
  const zome = probe("coordinator");
  t.true((await failureOf(() => zome.call("greet", pack({ name: 1 }), clock))).isBadPayload);
  t.false(
    (await failureOf(() => run(zome, s.raise({ file: "f", line: 1, error: { Deserialize: [1] } })))).isBadPayload,
  );
});

test("a runaway or a trap fails its call, says why, and harms no later call", async (t) => {
  const zome = probe("coordinator", "0.6", { steps: 20_000_000, hostCalls: 50, memoryBytes: 32 * 2 ** 20 });
  const cases = [
    [s.panic, /CallError\("RuntimeError: unreachable"\) \}\nThe zome panicked/],
    [s.endlessLoop, /more than 20000000 steps.*endless loop/],
    [s.endlessRecursion, /overflowed its stack/],
    [s.length(s.bytes(2 ** 26)), /more than 32 MiB of memory/],
    [s.repeat(51, s.host("sys_time")), /more than 50 host calls in one call, the last to sys_time/],
    [s.host("capability_claims"), /called capability_claims, which/],
  ];
  for (const [script, expected] of cases) {
    const error = await failureOf(() => run(zome, s.last(s.count, script)));
    t.true(error instanceof ZomeError);
    t.match(error.message, expected);
    t.deepEqual(await run(zome, [s.count, s.length(s.bytes(2 ** 20))]), [1, 2 ** 20]);
  }
});

test("what is not a zome's function, or not a zome, is refused", (t) => {
  for (const fn of ["absent", "memory", "__hc__allocate_1", "constructor"]) {
    t.throws(() => probe("coordinator").call(fn, pack(null), clock), new RegExp(`has no function named ${fn}`));
  }
  const cut = probeWasm("integrity").subarray(0, 5000);
  t.throws(
    () => wasmZome(hashOf("wasm", cut), () => instrument(cut), "0.6").functions,
    /cannot be loaded: it ends early/,
  );
  t.throws(() => probe("coordinator", "0.6", { steps: 0 }), /"steps" must be a whole number/);
  t.end();
});
