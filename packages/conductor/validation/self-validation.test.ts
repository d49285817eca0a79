import test from "tape";
import { DRAFT } from "../../../fixtures/forger.js";
import { Workbench } from "../../../fixtures/workbench.js";
import { asAddress } from "../../protocol/index.js";
import { ConductorError } from "../base/errors.js";

const VALID = { kind: "valid" };

async function setUp(validate) {
  const bench = await Workbench.start({ zomes: validate && { first: { validate } } });
  return {
    bench,
    alice: await bench.meet("alice"),
    /** Has the cell's own agent write what these records say. Gives the error's message, or null. */
    commit(...records) {
      const workspace = bench.cell.newWorkspace();
      for (const { signed, entry } of records) workspace.write(signed.action, entry, "strict", bench.nowUs);
      return bench.cell.validate(workspace).then(
        () => null,
        (error) => error.message,
      );
    },
  };
}

test("an author refuses what the system's rules or the DNA's reject, in a private entry too", async (t) => {
  const { bench, alice, commit } = await setUp();
  const refusal = "Source chain error: InvalidCommit error: ";
  t.equal(await commit(alice.create("x"), alice.link()), null);
  t.equal(
    await commit(alice.create("x"), alice.link(1001)),
    `${refusal}The link tag size 1001 was larger than the MAX_TAG_SIZE 1000`,
  );
  t.equal(await commit(alice.create("invalid", {}, DRAFT)), `${refusal}Validation failed while committing: invalid`);
  t.deepEqual(bench.take("get"), []);
});

test("an author's validator sees a private entry only in the entry's own op", async (t) => {
  const shown = [];
  const { alice, commit } = await setUp(({ type, entry }) => (entry?.kind === "App" && shown.push(type), VALID));
  await commit(alice.create("x", {}, DRAFT));
  t.deepEqual(shown, ["StoreEntry"]);
});

test("a validator that fails refuses the commit, with any advice on a further line", async (t) => {
  const { alice, commit } = await setUp(() => Promise.reject(new ConductorError("It broke", "Mend it.")));
  t.equal(await commit(alice.create("x")), "Source chain error: Other: It broke\nMend it.");
});

test("an author waits for the fetch of what it updates or deletes", async (t) => {
  for (const isFound of [true, false]) {
    const { bench, alice, commit } = await setUp();
    const original = alice.create("x");
    const outcome = commit(alice.delete(original));
    await bench.answerGets(...(isFound ? [original] : []));
    if (isFound) t.equal(await outcome, null);
    else t.ok((await outcome).includes(`DepMissingFromDht([AnyDhtHash(${original.signed.hash})])\nValidation needs`));
  }
});

test("a commit that lacks a record fails at once on an authority, and fetches it so that a retry passes", async (t) => {
  const { bench, alice, commit } = await setUp();
  await bench.meet("bob");
  const post = alice.create("post");
  const comment = alice.create(`needs ${post.signed.hash}`);
  t.match(await commit(comment), /may be retried: DepMissingFromDht/);
  t.equal(bench.peek("get").length, 1, "one authority is asked");
  await bench.answerGets(post);
  t.equal(await commit(comment), null);
});

test("an authority fetches no activity that a commit lacks", async (t) => {
  const { bench, alice, commit } = await setUp(({ signed }) =>
    signed.action.seq < 3 ? VALID : { kind: "unresolved", dependencies: { kind: "activity", author: alice.agent } },
  );
  t.ok((await commit(alice.create("x"))).includes(`AnyDhtHash(${asAddress(alice.agent)})`));
  t.deepEqual(bench.take("get"), []);
});
