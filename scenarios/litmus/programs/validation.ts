import * as p from "../../../fixtures/probe/probe.js";
import type { Topic } from "../harness/litmus.js";
import type { Hash, Trial } from "../harness/trial.js";
import { firstSight, passes, SPREAD_MS, succeeds } from "./parts.js";

const LACKS_DEPENDENCY = /DepMissingFromDht|not found on the DHT|dependenc/i;
const NO_WAIT = "Publishing runs beside the answer to a call, and either may be slow (call_zome_workflow.rs).";

/** An entry that is valid once the host function finds the hash. */
const createNeeding = (read: string, hash: Hash): p.Script =>
  p.create(p.validatedBy(p.last(p.host(read, hash), "Valid")));

/** Peers wait for ever, because the validator wants an entry that is private. */
const createUnresolved = (secret: string): p.Script => [
  p.create(secret, { type: "secret" }),
  p.create(p.validatedBy(p.last(p.host("must_get_entry", p.entryHash(secret)), "Valid"))),
];

/** Its author finds it valid and peers do not, because the validator wants to see a private record's entry. */
async function commitInvalid({ alice, text, settle }: Trial): Promise<Hash> {
  const secret = await alice.run(p.create(text("secret"), { type: "secret" }));
  await settle();
  const entry = p.at(p.host("must_get_valid_record", secret), "entry", "Present");
  return alice.run(p.create(p.validatedBy(p.when(entry, "Valid", { Invalid: "The entry is hidden" }))));
}

export const validation: Topic = {
  "a commit that needs a peer's new record to be valid": {
    cast: ["alice", "bob"],
    outcomes: ["it passes at once", "a retry passes"],
    rare: { "it passes at once": NO_WAIT },
    async play({ alice, bob, text, dawdle, until }) {
      const commit = createNeeding("must_get_valid_record", await alice.run(p.create(text("a"))));
      await dawdle(SPREAD_MS);
      if (await passes(bob.run(commit), LACKS_DEPENDENCY)) return "it passes at once";
      await until(() => passes(bob.run(commit), LACKS_DEPENDENCY));
      return "a retry passes";
    },
  },

  "a commit that needs a peer's new action, with a third authority to ask": {
    cast: ["alice", "bob", "carol"],
    outcomes: ["it passes", "it fails"],
    async play({ alice, bob, text }) {
      const commit = createNeeding("must_get_action", await alice.run(p.create(text("a"))));
      return (await passes(bob.run(commit), LACKS_DEPENDENCY)) ? "it passes" : "it fails";
    },
  },

  "an update of a peer's new record": {
    cast: ["alice", "bob"],
    outcomes: ["it passes", "it fails"],
    rare: { "it passes": NO_WAIT },
    async play({ alice, bob, text }) {
      const original = await alice.run(p.create(text("a")));
      return (await bob.run(succeeds(p.update(original, text("b"))))) ? "it passes" : "it fails";
    },
  },

  "the first sight of a record and of one that it needs to be valid": {
    cast: ["alice", "bob"],
    outcomes: ["the dependency alone", "both"],
    impossible: {
      "the dependent alone": "Its validator passes only once the other is integrated or cached, and reads see both.",
    },
    async play(trial) {
      const { alice, bob, text } = trial;
      const dependency = await alice.run(p.create(text("a")));
      const dependent = await alice.run(createNeeding("must_get_valid_record", dependency));
      const reads = { "the dependent": p.getDetails(dependent), "the dependency": p.getDetails(dependency) };
      return firstSight(trial, bob, reads);
    },
  },

  "how long a record and its updates take to be integrated": {
    cast: ["alice", "bob"],
    outcomes: ["under 8 s", "longer"],
    rare: { longer: "If an op overtakes what it needs, system validation can sleep for 10 s." },
    async play({ alice, text, settle, time }) {
      const original = p.variable("original");
      await alice.run([p.set("original", p.create(text("a"))), p.update(original, text("b")), p.remove(original)]);
      return (await time(settle)) < 8_000 ? "under 8 s" : "longer";
    },
  },

  "how long a record takes while another op is unresolved": {
    cast: ["alice", "bob"],
    spoilsNetwork: true,
    outcomes: ["under a second", "longer"],
    rare: { "under a second": "The record may come just before the next pass (app_validation_workflow.rs)." },
    async play({ alice, bob, text, pause, time, until }) {
      await alice.run(createUnresolved(text("secret")));
      await pause(2 * SPREAD_MS);
      const hash = await alice.run(p.create(text("a")));
      return (await time(() => until(() => bob.run(p.getDetails(hash))))) < 1_000 ? "under a second" : "longer";
    },
  },

  "the first sight of a rejected record and of the warrant": {
    cast: ["alice", "bob"],
    spoilsNetwork: true,
    outcomes: ["the warrant alone", "the record alone", "both"],
    rare: {
      "the warrant alone": "Another op of the action may be rejected first (app_validation_workflow.rs).",
      "the record alone": "A warrant is written after the verdicts of its pass (app_validation_workflow.rs).",
    },
    async play(trial) {
      const { alice, bob } = trial;
      const hash = await commitInvalid(trial);
      const warrant = p.at(p.getActivity(alice.key, {}, "Full", "Local"), "warrants", 0);
      return firstSight(trial, bob, { "the warrant": warrant, "the record": p.getDetails(hash) });
    },
  },

  "a valid write that follows an invalid one": {
    cast: ["alice", "bob"],
    spoilsNetwork: true,
    outcomes: ["it arrives", "not within 2 s"],
    async play(trial) {
      const { alice, bob, text, dawdle, pause } = trial;
      await commitInvalid(trial);
      await dawdle(SPREAD_MS);
      const hash = await alice.run(p.create(text("a")));
      await pause(2_000);
      return (await bob.run(p.get(hash))) ? "it arrives" : "not within 2 s";
    },
  },
};
