import * as p from "../../../fixtures/probe/probe.js";
import { field } from "../harness/fields.js";
import type { Topic } from "../harness/run.js";
import { unordered } from "../records/normalise.js";

export const info: Topic = {
  async "agent_info follows the call's own writes"(t) {
    await t.ask(await t.alone(), { "before and after": [p.host("agent_info"), p.create("a"), p.host("agent_info")] });
  },

  async "call_info names the signing key, its grant and the stored head"(t) {
    const alice = await t.alone();
    await t.ask(alice, { "before and after": [p.host("call_info"), p.create("a"), p.host("call_info")] });
    await t.ask(alice, { "another function": p.find(p.host("call_info"), "function_name") }, { fn: "run_too" });
  },

  async "dna_info in both versions"(t) {
    const alice = await t.alone({ hasSecondZomes: true });
    await t.ask(alice, { first: p.host("dna_info_1"), second: p.host("dna_info") });
  },

  async "properties of every YAML type, and the DNA hash that they give"(t) {
    const properties = { z: 1, a: [true, null, -7, 1.5, 2 ** 40, ""], nested: { b: "é", a: {} } };
    await t.ask(await t.alone({ properties }), { info: p.host("dna_info") });
  },

  async "zome_info of each coordinator"(t) {
    const alice = await t.alone({ hasSecondZomes: true, properties: { colour: "red" } });
    for (const zome of ["probe", "probe_too"]) {
      const answer = await alice.run<object>(p.host("zome_info"), { zome });
      await t.note(zome, { ...answer, extern_fns: unordered(field(answer, "extern_fns")) });
      await t.note(`order of ${zome}'s functions`, field(answer, "extern_fns"));
    }
  },

  async "zome_info inside validate"(t) {
    const alice = await t.alone({ hasSecondZomes: true });
    const report = (name: string): p.Script => p.validatedBy({ Invalid: p.text(p.at(p.host("zome_info"), name)) });
    for (const name of ["name", "id", "zome_types", "entry_defs"]) {
      await t.ask(alice, { [name]: p.create(report(name), { zomeIndex: 1 }) });
    }
  },

  async "sys_time and random_bytes"(t) {
    await t.ask(await t.alone(), {
      time: p.host("sys_time"),
      "never runs back": p.last(p.set("first", p.host("sys_time")), p.less(p.host("sys_time"), p.variable("first"))),
      lengths: p.each([0, 1, 32, 70_000], p.length(p.host("random_bytes", p.item))),
      repeats: p.equal(p.host("random_bytes", 16), p.host("random_bytes", 16)),
    });
  },

  async "actions of one call have rising times"(t) {
    const time = p.at(p.host("agent_info"), "chain_head", 2);
    const step = p.last(p.set("before", time), p.create(p.item), p.less(p.variable("before"), time));
    await t.ask(await t.alone(), { rising: p.each([1, 2, 3, 4], step) });
  },

  async "trace at every level"(t) {
    const levels = ["TRACE", "DEBUG", "INFO", "WARN", "ERROR"];
    await t.ask(await t.alone(), {
      answers: p.each(levels, p.host("trace", { msg: "from the probe", level: p.item })),
    });
  },

  async "statics are fresh in every call"(t) {
    await t.ask(await t.alone(), {
      first: [p.count, p.count],
      second: [p.count, p.count],
      nested: [p.count, p.call(p.THIS_CELL, p.count), p.count],
    });
  },
};
