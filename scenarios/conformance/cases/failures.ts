import * as p from "../../../fixtures/probe/probe.js";
import { filled, madeUp } from "../harness/bytes.js";
import type { Topic } from "../harness/run.js";

export const failures: Topic = {
  async "a zome's own error"(t) {
    await t.ask(await t.alone(), {
      plain: p.fail("on purpose"),
      escaped: p.fail('"quoted", a \\ backslash, a \t tab, \u0000, é, \u200b and 🎼'),
      empty: p.fail(""),
    });
  },

  async "each kind of error that a zome can return"(t) {
    const alice = await t.alone();
    const place = t.line === "0.6" ? { file: "zome.rs", line: 7 } : { module_path: "zome", line: 7 };
    const kinds = [
      "PointerMap",
      "Memory",
      "ErrorWhileError",
      { Host: "text" },
      { CallError: "text" },
      { Deserialize: filled(2, 1) },
      { Serialize: { Deserialize: "text" } },
      { Serialize: { Serialize: "text" } },
    ];
    for (const error of kinds) await t.ask(alice, { [JSON.stringify(error)]: p.raise({ ...place, error }) });
  },

  async "a panic fails that call alone"(t) {
    await t.ask(await t.alone(), { panic: [p.create("lost"), p.panic], next: [p.count, p.get(p.entryHash("lost"))] });
  },

  async "a stack overflow fails that call alone"(t) {
    await t.ask(await t.alone(), { overflow: p.endlessRecursion, next: p.create("a") });
  },

  async "a payload that the zome cannot decode"(t) {
    const alice = await t.alone();
    const payloads = {
      right: { name: "ha", times: 2 },
      "wrong type": { name: 1, times: 2 },
      missing: { name: "ha" },
      nil: null,
    };
    await t.ask(alice, payloads, { fn: "greet" });
    await t.ask(alice, { "no bytes": null }, { fn: "greet", params: { payload: filled(0, 0) } });
  },

  async "a zome, function or cell that is not there"(t) {
    const alice = await t.alone();
    await t.ask(alice, { zome: 1 }, { zome: "absent" });
    await t.ask(alice, { function: 1 }, { fn: "absent" });
    await t.ask(alice, { dna: 1 }, { params: { cell_id: [madeUp("dna"), alice.key] } });
    await t.ask(alice, { agent: 1 }, { params: { cell_id: [alice.cell[0], madeUp("agent")] } });
  },

  async "callbacks and integrity zomes can be called like functions"(t) {
    const alice = await t.alone();
    await t.ask(alice, { init: null }, { fn: "init" });
    await t.ask(alice, { recv_remote_signal: 1 }, { fn: "recv_remote_signal" });
    await t.ask(alice, { entry_defs: null }, { zome: "integrity", fn: "entry_defs" });
  },

  async "host input that cannot be decoded"(t) {
    await t.ask(await t.alone(), {
      "wrong shape": p.attempt(p.host("get", "text")),
      "missing field": p.attempt(p.host("create", {})),
      "no msgpack": p.raw("random_bytes", filled(1, 0xc1)),
      "short hash": p.attempt(p.host("must_get_action", filled(3, 1))),
      "other kind of hash": p.variant(p.attempt(p.host("must_get_action", madeUp("entry")))),
    });
  },

  async "the host functions that Holochain has never implemented"(t) {
    const alice = await t.alone({ host: await t.ownHost() });
    await alice.authorise();
    for (const name of ["capability_claims", "capability_grants", "capability_info"]) {
      await t.note(
        name,
        alice.run(p.host(name)).catch(() => "fails"),
      );
    }
    await t.ask(alice, { next: p.create("a") });
  },

  async "a large payload and a large answer"(t) {
    await t.ask(await t.alone(), { echo: filled(2_000_000, 5), length: p.length(p.bytes(20_000_000)) });
  },
};
