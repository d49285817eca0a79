import test from "tape";
import { appEntry, dnaFor, DRAFT, Forger, NOTE, published } from "../../../fixtures/forger.js";
import { behaviourOf, hashOf, opsOf } from "../../protocol/index.js";
import { checkOp, checkRecord } from "./system-checks.js";

const [RECORD, ACTIVITY, ENTRY] = ["StoreRecord", "RegisterAgentActivity", "StoreEntry"];
const UPDATES = [RECORD, ENTRY, "RegisterUpdatedContent", "RegisterUpdatedRecord"];
const DELETES = ["RegisterDeletedBy", "RegisterDeletedEntryAction"];
const [OTHER_DNA, OTHER_ENTRY] = ["dna", "entry"].map((kind) => hashOf(kind, Uint8Array.of(1)));
const withEntry = (record, entry) => ({ ...record, entry });
const keyOf = ({ genesis }) => genesis[2];

/**
 * Each rule, a record that breaks it alone, the ops that a peer rejects, and their reason. The author gives the same
 * reason, but on the lines in a last item, where it does not check that rule.
 */
// prettier-ignore
const VIOLATIONS = [
  ["the previous action has the same author", (a, b) => a.create("x", { prev: keyOf(b).signed.hash }),
    [ACTIVITY], /^The previous action's author does not match .*: uhCAk\S+ != uhCAk\S+ - with context seq=3/],
  ["an action's number follows the previous one's", (a) => a.create("x", { seq: 99 }),
    [ACTIVITY], /^Previous action sequence number 2 != \(99 - 1\)/],
  ["no number is used twice in a row", (a) => a.create("x", { seq: 2 }),
    [ACTIVITY], /^Previous action sequence number 2 != \(2 - 1\)/],
  ["time does not run backwards", (a) => a.create("x", { timestamp: keyOf(a).signed.action.timestamp - 1 }),
    [ACTIVITY], /^The previous action's timestamp is not before .*: Timestamp\(.*2Z\) >= Timestamp\(.*1Z\)/],
  ["the agent's key follows the membrane proof", (a) => (a.records.pop(), a.create("x")),
    [ACTIVITY], /^It is invalid for these two .* Every AgentValidationPkg must be followed by/],
  ["the agent's key follows nothing else", (a) => a.write(keyOf(a).signed.action, keyOf(a).entry),
    [ACTIVITY], /Every Create or Update for an AgentPubKey must be preceded by/],
  ["the first action is the DNA's", (a) => a.create("x", { seq: 0, prev: null }),
    [RECORD, ACTIVITY, ENTRY], /^Root of source chain must be Dna/, ["0.6", "0.7.1"]],
  ["a later action names the previous one", (a) => a.create("x", { prev: null }),
    [RECORD, ACTIVITY, ENTRY], /^Action is not the first, so needs previous action/, ["0.6", "0.7.1"]],
  ["the DNA's action names no previous one", (a) => a.write(a.genesis[0].signed.action, null, { seq: 0 }),
    [RECORD, ACTIVITY], /^Root of source chain must be Dna/, ["0.6", "0.7.1"]],
  ["the DNA's action is only the first", (a) => a.write(a.genesis[0].signed.action),
    [RECORD, ACTIVITY], /^Action is not the first/, ["0.6", "0.7.1"]],
  ["the chain is of this DNA", (a) => a.write({ type: "Dna", dna: OTHER_DNA }, null, { seq: 0, prev: null }),
    [ACTIVITY], /^The DNA does not belong in this space! Action has DnaHash/, ["0.6", "0.7.1"]],
  ["nothing follows a chain's close", (a) => (a.write({ type: "CloseChain", newTarget: null }), a.create("x")),
    [ACTIVITY], /^No more actions are allowed after a chain close/, ["0.6"]],
  ["an entry has its action's hash", (a) => withEntry(a.create("x"), appEntry("y")),
    [RECORD, ENTRY], /^The entry has a different hash/],
  ["an update's entry has its action's hash", (a) => withEntry(a.update(a.create("x"), "y"), appEntry("z")),
    UPDATES, /^The entry has a different hash/],
  ["an entry has its action's type", (a) => withEntry(a.create("x"), keyOf(a).entry),
    [RECORD, ENTRY], /^The entry has a different type/],
  ["a link has no entry", (a) => withEntry(a.link(), appEntry("x")),
    [RECORD], /^The entry has a different type/],
  ["an entry has at most 4,000,000 bytes", (a) => a.create("x".repeat(4_000_001)),
    [RECORD, ENTRY], /^The entry size 4000001 was larger than the MAX_ENTRY_SIZE 4000000$/],
  ["a public entry comes with its record", (a) => withEntry(a.create("x"), null),
    [RECORD], /^An op with non-private entry type is missing its entry data/, ["0.6", "0.7.1"]],
  ["a tag has at most 1,000 bytes", (a) => a.link(1001),
    ["RegisterAddLink"], /^The link tag size 1001 was larger than the MAX_TAG_SIZE 1000$/],
  ["an update keeps the entry type", (a) => a.update(a.create("x"), "y", { entryType: { ...NOTE, zomeIndex: 1 } }),
    UPDATES, /^Update original: App\(.*ZomeIndex\(0\).* doesn't match new: App\(.*ZomeIndex\(1\)/],
  ["an update names its original's entry", (a) => a.update(a.create("x"), "y", { originalEntry: OTHER_ENTRY }),
    UPDATES, /^Update original EntryHash\(\S+\) doesn't match the EntryHash/],
  ["only an entry's action is updated", (a) => a.update(a.link(), "y"),
    UPDATES, /^The action was expected to be a new entry action but was .*CreateLink/],
  ["a private update is checked where its original is", (a) => a.update(a.create("x"), "y", { entryType: DRAFT }),
    UPDATES.slice(2), /^Update original: /],
  ["only an entry's action is deleted", (a) => a.delete(a.link()),
    DELETES, /^The action was expected to be a new entry action/],
  ["only a link is unlinked", (a) => a.deleteLink(a.create("x")),
    ["RegisterRemoveLink"], /^The action with ActionHash\(\S+\) was expected to be a link add action$/],
];

/** Honest records, some just inside a limit, and the ops that must wait if the peer has seen nothing before them. */
const HONEST = [
  ["the DNA's action", (a) => a.genesis[0], []],
  ["the membrane proof", (a) => a.genesis[1], [ACTIVITY]],
  ["the agent's key", keyOf, [ACTIVITY]],
  ["the agent's key without its entry", (a) => withEntry(keyOf(a), null), [ACTIVITY]],
  ["a create", (a) => a.create("x"), [ACTIVITY]],
  ["a private create", (a) => a.create("x", {}, DRAFT), [ACTIVITY]],
  ["the same time again", (a) => a.create("x", { timestamp: keyOf(a).signed.action.timestamp }), [ACTIVITY]],
  ["the largest entry", (a) => a.create("x".repeat(4_000_000)), [ACTIVITY]],
  ["the longest tag", (a) => a.link(1000), [ACTIVITY]],
  ["an update of an update", (a) => a.update(a.update(a.create("x"), "y"), "z"), [ACTIVITY, ...UPDATES]],
  ["a private update", (a) => a.update(a.create("x", {}, DRAFT), "y"), [ACTIVITY, ...UPDATES.slice(2)]],
  ["a delete", (a) => a.delete(a.create("x")), [ACTIVITY, ...DELETES]],
  ["a link's delete", (a) => a.deleteLink(a.link()), [ACTIVITY, "RegisterRemoveLink"]],
];

function setUp(line, forge) {
  const [alice, bob] = [new Forger(line, "alice"), new Forger(line, "bob")];
  const record = forge(alice, bob);
  const known = new Map([...alice.records, ...bob.records].map(({ signed }) => [signed.hash, signed]));
  const { codec } = alice;
  const action = (hash) => known.get(hash);
  const context = { codec, dna: codec.hashDna(dnaFor(line)), behaviour: behaviourOf(line), action };
  return { record, context, ops: published(line, record) };
}

const typesOf = (ops) => ops.map(({ type }) => type).sort();

for (const line of ["0.6", "0.7.1"]) {
  for (const [rule, forge, rejected, reason, unchecked = []] of VIOLATIONS) {
    test(`${line}: ${rule}`, async (t) => {
      const { record, context, ops } = setUp(line, forge);
      const refused = ops.filter((op) => checkOp(op, context).kind !== "valid");
      t.deepEqual(typesOf(refused), rejected.toSorted());
      for (const op of refused) t.match(checkOp(op, context).reason, reason);
      t.equal(reason.test(checkRecord(record, context).reason), !unchecked.includes(line), "at its author");
    });
  }

  for (const [what, forge, waiting] of HONEST) {
    test(`${line}: ${what} is valid, and only some of its ops wait for earlier actions`, async (t) => {
      const { record, context, ops } = setUp(line, forge);
      for (const op of ops) t.deepEqual(checkOp(op, context), { kind: "valid" });
      t.deepEqual(checkRecord(record, context), { kind: "valid" });
      const blind = { ...context, action: () => undefined };
      const waits = ops.filter((op) => checkOp(op, blind).kind !== "valid");
      t.deepEqual(typesOf(waits), waiting.toSorted());
      const { prev, originalAction, deletesAction, createLink } = record.signed.action;
      for (const op of waits) {
        const hash = op.type === ACTIVITY ? prev : (originalAction ?? deletesAction ?? createLink);
        t.deepEqual(checkOp(op, blind), { kind: "unresolved", dependencies: { kind: "hashes", hashes: [hash] } });
      }
    });
  }

  test(`${line}: a private entry does not leave its author`, async (t) => {
    const { record, context } = setUp(line, (alice) => alice.create("secret", {}, DRAFT));
    const [stored, , entry] = opsOf(context.codec, record);
    for (const op of [stored, entry, { ...entry, entry: null }])
      t.match(checkOp(op, context).reason, /^Private entry data should never be included/);
  });
}
