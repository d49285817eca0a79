import * as p from "../../../fixtures/probe/probe.js";
import { decode } from "@msgpack/msgpack";
import { filled, madeUp } from "../harness/bytes.js";
import { field } from "../harness/fields.js";
import type { Play, Topic } from "../harness/run.js";
import { errorOf, HOST_CALLS, MUST_GETS } from "./host-calls.js";

const OP_NAMES = {
  "0.6": [
    "StoreRecord",
    "StoreEntry",
    "RegisterAgentActivity",
    "RegisterUpdate",
    "RegisterDelete",
    "RegisterCreateLink",
    "RegisterDeleteLink",
  ],
  "0.7": ["CreateRecord", "CreateEntry", "AgentActivity", "Update", "Delete", "CreateLink", "DeleteLink"],
};

const judgedBy = (script: p.Script, options?: p.WriteOptions): p.Script => p.create(p.validatedBy(script), options);

/**
 * Shows the op of each type that `validate` is given for the last action of a script. A link before that action
 * names the type, and the validator refuses an op of that type with the op itself as its reason.
 */
const opsOf =
  (prepare: p.Script, write: (prepared: Uint8Array) => p.Script): Play =>
  async (t) => {
    const previous = p.when(
      p.set("previous", p.find(p.input, "prev_action")),
      p.host("must_get_action", p.variable("previous")),
    );
    const isWanted = p.equal(
      p.variant(p.input),
      p.unpack(p.when(p.set("tag", p.find(previous, "tag")), p.variable("tag"), p.pack(0))),
    );
    const validate = p.when(isWanted, { Invalid: p.text(p.pack(p.input)) });
    const alice = await t.alone({ properties: { validate } });
    const prepared = await alice.run(prepare);
    for (const name of OP_NAMES[t.line]) {
      const script = [p.createLink(p.me, p.me, { tag: p.pack(name) }), write(prepared)];
      const reason = await alice.run(script).then(
        () => undefined,
        (error: Error) => /\[[\d, ]+\]/.exec(error.message)?.[0] ?? error.message,
      );
      await t.note(
        name,
        reason?.startsWith("[") ? brief(decode(Uint8Array.from(JSON.parse(reason)))) : (reason ?? "no such op"),
      );
    }
  };

/** The action that is refused never reaches the chain, so its signature has no name. */
const brief = (op: unknown): unknown => {
  const signature = field<Uint8Array>(op, "signature");
  signature.fill(0);
  return op;
};

export const validation: Topic = {
  "the ops of a create": opsOf(null, () => p.create("a")),
  "the ops of a private create": opsOf(null, () => p.create("a", { type: "secret" })),
  "the ops of a create that is cached with activity": opsOf(null, () => p.create("a", { type: "cached" })),
  "the ops of an update": opsOf(p.create("a"), (original) => p.update(original, "b")),
  "the ops of a private update": opsOf(p.create("a", { type: "secret" }), (original) => p.update(original, "b")),
  "the ops of a delete": opsOf(p.create("a"), (original) => p.remove(original)),
  "the ops of a link": opsOf(null, () => p.createLink(p.me, madeUp("external"), { tag: p.pack(1) })),
  "the ops of a link's delete": opsOf(p.createLink(p.me, p.me, { tag: p.pack(1) }), (link) => p.deleteLink(link)),
  "the ops of a claim": opsOf(null, () => p.claim("tag", p.me, filled(64, 1))),

  async "which op of an action is validated first"(t) {
    const alice = await t.alone({
      properties: { validate: p.when(p.less(6, p.find(p.input, "action_seq")), { Invalid: p.variant(p.input) }) },
    });
    const [note, link] = await alice.run<Uint8Array[]>([p.create("a"), p.createLink(p.me, p.me)]);
    await t.ask(alice, {
      create: p.create("b"),
      update: p.update(note, "b"),
      delete: p.remove(note),
      link: p.createLink(p.me, p.me),
      "delete of a link": p.deleteLink(link),
    });
    await t.note("the admin's grant", alice.grant({}));
  },

  async "each way for validate to refuse"(t) {
    const place = t.line === "0.6" ? { file: "zome.rs", line: 7 } : { module_path: "zome", line: 7 };
    await t.ask(await t.alone(), {
      invalid: judgedBy({ Invalid: 'a "reason"' }),
      error: judgedBy(p.fail("on purpose")),
      "failure to decode": judgedBy(p.raise({ ...place, error: { Deserialize: filled(1, 1) } })),
      "failure to encode": judgedBy(p.raise({ ...place, error: { Serialize: { Serialize: "text" } } })),
      "host error": judgedBy(p.host("sys_time")),
      panic: judgedBy(p.panic),
      "no verdict": judgedBy("Perhaps"),
      unresolved: judgedBy({ UnresolvedDependencies: { Hashes: [madeUp("action"), madeUp("entry")] } }),
    });
  },

  async "one invalid write undoes the whole call, and the first is reported"(t) {
    await t.ask(await t.alone(), {
      call: [p.create("a"), judgedBy({ Invalid: "first" }), judgedBy({ Invalid: "second" })],
      "system checks come before": [judgedBy({ Invalid: "first" }), p.createLink(p.me, p.me, { tag: p.bytes(1001) })],
      afterwards: p.get(p.entryHash("a")),
    });
  },

  async "a dependency that is missing"(t) {
    const [alice] = await t.together(2);
    for (const [name, call] of Object.entries(MUST_GETS))
      await t.ask(alice, { [name]: judgedBy(p.last(p.attempt(call), "Valid")) });
  },

  async "a dependency that is missing, alone"(t) {
    const alice = await t.alone();
    for (const [name, call] of Object.entries(MUST_GETS))
      await t.ask(alice, { [name]: judgedBy(p.last(call, "Valid")) });
  },

  async "dependencies in the same call, earlier and later"(t) {
    const [alice, bob] = await t.together(2);
    const needs = (content: string): p.Script =>
      judgedBy(p.last(p.host("must_get_entry", p.entryHash(content)), "Valid"));
    const previous = p.find(p.input, "prev_action");
    const needsChain = judgedBy(
      p.last(
        p.host("must_get_valid_record", previous),
        p.mustGetActivity(p.find(p.input, "author"), previous),
        "Valid",
      ),
    );
    const written = await t.note(
      "written",
      alice.run([p.create("earlier"), needs("earlier"), needs("later"), p.create("later"), needsChain]),
    );
    await t.settle();
    await t.ask(bob, { statuses: p.each(written, p.find(p.getDetails(p.item), "validation_status")) });
  },

  async "what validate is shown of its author's private record"(t) {
    const alice = await t.alone();
    const action = await alice.run(p.create("a", { type: "secret" }));
    await t.settle();
    await t.ask(alice, {
      record: judgedBy({ Invalid: p.text(p.at(p.host("must_get_valid_record", action), "entry")) }),
      entry: judgedBy({ Invalid: p.text(p.at(p.host("must_get_entry", p.entryHash("a")), "content")) }),
    });
  },

  async "the host functions that validate may call"(t) {
    const alice = await t.alone();
    for (const [name, call] of Object.entries(HOST_CALLS))
      await t.ask(alice, { [name]: judgedBy({ Invalid: p.text(errorOf(call)) }) });
  },

  async "which integrity zome validates what"(t) {
    const isSecond = p.equal(p.at(p.host("zome_info"), "name"), "integrity_too");
    const validate = p.when(
      p.less(8, p.find(p.input, "action_seq")),
      p.when(isSecond, { Invalid: p.variant(p.input) }),
    );
    const alice = await t.alone({ hasSecondZomes: true, properties: { validate } });
    const written = await alice.run<Uint8Array[]>(
      [0, 1].flatMap((zomeIndex) => [p.create("a", { zomeIndex }), p.createLink(p.me, p.me, { zomeIndex })]),
    );
    for (const zomeIndex of [0, 1]) {
      const [note, link] = written.slice(2 * zomeIndex);
      await t.ask(alice, {
        [`create in ${zomeIndex}`]: p.create("b", { zomeIndex }),
        [`update in ${zomeIndex}`]: p.update(note, "b"),
        [`delete in ${zomeIndex}`]: p.remove(note),
        [`link in ${zomeIndex}`]: p.createLink(p.me, p.me, { zomeIndex }),
        [`unlink in ${zomeIndex}`]: p.deleteLink(link),
      });
    }
  },

  async "which integrity zome validates a record"(t) {
    const isRecord = p.equal(p.variant(p.input), OP_NAMES[t.line][0]);
    const validate = p.when(
      p.less(6, p.find(p.input, "action_seq")),
      p.when(isRecord, { Invalid: p.at(p.host("zome_info"), "name") }),
    );
    const alice = await t.alone({ hasSecondZomes: true, properties: { validate } });
    const [note, link] = await alice.run<Uint8Array[]>([
      p.create("a", { zomeIndex: 1 }),
      p.createLink(p.me, p.me, { zomeIndex: 1 }),
    ]);
    await t.ask(alice, {
      create: p.create("b", { zomeIndex: 1 }),
      update: p.update(note, "b"),
      delete: p.remove(note),
      link: p.createLink(p.me, p.me, { zomeIndex: 1 }),
      unlink: p.deleteLink(link),
      grant: p.grant(t.line),
    });
  },
};
