import test from "tape";
import { Forger } from "../../../fixtures/forger.js";
import { Grants } from "./grants.js";

const grantOf = (tag) => ({
  tag,
  access: { kind: "unrestricted" },
  capability: { kind: "zomeCall", functions: "all" },
});

function write(author, tag, original) {
  const entry = { kind: "CapGrant", grant: grantOf(tag) };
  const data = { type: "Create", entryType: { kind: "CapGrant" }, entryHash: author.codec.hashEntry(entry) };
  if (!original) return author.write(data, entry);
  const { hash, action } = original.signed;
  return author.write({ ...data, type: "Update", originalAction: hash, originalEntry: action.entryHash }, entry);
}

/** What a chain has after its genesis, and the tag of the grant that then lets a stranger in. */
const HISTORIES = {
  "a grant": [(a) => write(a, "first"), "first"],
  "only other entries": [(a) => a.delete(a.update(a.create("x"), "y")), undefined],
  "a deleted grant": [(a) => a.delete(write(a, "first")), undefined],
  "two grants, the first deleted": [(a) => a.delete([write(a, "first"), write(a, "second")][0]), "second"],
  "an updated grant": [(a) => write(a, "second", write(a, "first")), "second"],
  "a grant made again after its delete": [(a) => (a.delete(write(a, "first")), write(a, "first")), undefined],
};

function grantsAfter(history) {
  const [author, grants] = [new Forger("0.6", "alice"), new Grants()];
  history(author);
  for (const record of author.records) grants.note(record);
  return { grants, actions: author.records.slice(3).map(({ signed }) => signed) };
}

for (const [what, [history, tag]] of Object.entries(HISTORIES)) {
  test(`a chain with ${what} lets a stranger in by ${tag ? `the ${tag}` : "none"}`, async (t) => {
    t.equal(grantsAfter(history).grants.find("a stranger", null, () => true)?.tag, tag);
  });
}

test("every grant is listed, with when it was made and revoked", async (t) => {
  const { grants, actions } = grantsAfter(HISTORIES["two grants, the first deleted"][0]);
  const times = actions.map(({ action }) => action.timestamp);
  t.deepEqual(grants.all(), [
    { grant: grantOf("first"), action: actions[0].hash, createdAt: times[0], revokedAt: times[2] },
    { grant: grantOf("second"), action: actions[1].hash, createdAt: times[1], revokedAt: null },
  ]);
});
