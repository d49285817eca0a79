import test from "tape";
import { activeNodes } from "../waits/quiet.js";
import { isProvenBehind, poolOf, standingOf } from "./decision.js";

const space = (agent, more = {}) => ({
  dna: "dna",
  agents: [agent],
  arc: "full",
  digest: "same",
  limbo: 0,
  unpublished: 0,
  blocked: [],
  ...more,
});
const idle = (...spaces) => ({ isBusy: false, paused: [], spaces });
const busy = (...spaces) => ({ ...idle(...spaces), isBusy: true });
const other = (agent, more) => space(agent, { dna: "other", ...more });

/** Alice and bob run the DNA and hold the same, but for the changes. A status of null is a conductor that is down. */
function surveyOf({ inFlight = {}, ...changes }) {
  const statuses = Object.entries({ alice: idle(space("A")), bob: idle(space("B")), ...changes });
  return { statuses: new Map(statuses.filter(([, status]) => status)), inFlight: new Map(Object.entries(inFlight)) };
}

const [alice, bob, lodger] = [
  { node: "alice", agent: "A" },
  { node: "bob", agent: "B" },
  { node: "alice", agent: "L" },
];
const atRest = (more) => ({ kind: "at-rest", inLimbo: [], areEqual: true, hasBlocks: false, ...more });
const unsettled = { kind: "unsettled" };
const absent = (participant, ...dnas) => ({ kind: "absent", participant, dnas });
const differing = atRest({ areEqual: false });

for (const [name, changes, expected, participants = [alice, bob]] of [
  ["equal digests", {}, atRest()],
  ["one is down", { bob: null }, unsettled],
  ["one who is not asked about is down", { bob: null }, atRest(), [alice]],
  ["one is busy", { bob: busy(space("B")) }, unsettled],
  ["a message is on its way", { inFlight: { bob: 1 } }, unsettled],
  ["none is on its way", { inFlight: { bob: 0 } }, atRest()],
  ["a bystander of the DNA is busy", { carol: busy(other("C"), space("C")) }, unsettled],
  ["a bystander of another DNA is busy", { carol: busy(other("C")) }, atRest()],
  ["a bystander differs", { carol: idle(space("C", { digest: "x", limbo: 1, blocked: ["A"] })) }, atRest()],
  ["digests differ", { bob: idle(space("B", { digest: "x" })) }, differing],
  ["they differ in another DNA", { bob: idle(other("B", { digest: "x", limbo: 1 }), space("B")) }, atRest()],
  ["an op is unpublished", { bob: idle(space("B", { unpublished: 1 })) }, differing],
  ["an arc is empty", { bob: idle(space("B", { arc: "empty" })) }, differing],
  ["an arc is partial", { alice: idle(space("A", { arc: "partial" })) }, differing],
  ["an op is in limbo", { bob: idle(space("B", { limbo: 1 })) }, atRest({ inLimbo: ["bob"] })],
  ["an agent is blocked", { bob: idle(space("B", { blocked: ["A"] })) }, atRest({ hasBlocks: true })],
  ["one runs another DNA", { bob: idle(other("B")) }, absent(bob, "other")],
  ["one runs another DNA, and is busy", { bob: busy(other("B")), alice: busy(space("A")) }, absent(bob, "other")],
  ["one's app is disabled", { bob: idle(space("B", { agents: [] })) }, absent(bob)],
  ["a lodger runs another DNA", { alice: idle(space("A"), other("L")) }, absent(lodger, "other"), [alice, lodger]],
  ["a lodger runs nothing", {}, absent(lodger), [alice, lodger]],
  [
    "a lodger runs the DNA",
    { alice: idle(space("A", { agents: ["A", "L"], limbo: 2 })) },
    atRest({ inLimbo: ["alice"] }),
    [alice, lodger],
  ],
  ["no agent is named", {}, atRest(), [{ node: "bob" }]],
  [
    "no agent is named, and none runs",
    { bob: idle(space("B", { agents: [] })) },
    absent({ node: "bob" }),
    [{ node: "bob" }],
  ],
]) {
  test(`standing: ${name}`, async (t) => t.deepEqual(standingOf(participants, "dna", surveyOf(changes)), expected));
}

for (const [name, status, lacking, expected] of [
  ["it lacks an op", idle(other("A"), space("A")), ["op"], true],
  ["an op is in limbo", idle(space("A", { limbo: 1 })), [], true],
  ["it has caught up", idle(other("A", { limbo: 1 }), space("A")), [], false],
  ["it has blocked someone", idle(space("A", { blocked: ["B"] })), ["op"], false],
  ["its app is disabled", idle(space("A", { agents: [] })), ["op"], false],
  ["its app is gone", idle(), ["op"], false],
]) {
  test(`proven behind: ${name}`, async (t) => t.equal(isProvenBehind(status, "dna", lacking), expected));
}

test("the pool has each op once, with all who hold it", async (t) => {
  const [one, two] = [{ hash: "one" }, { hash: "two" }];
  t.deepEqual(
    [
      ...poolOf([
        ["alice", [one]],
        ["bob", [two, one]],
        ["carol", []],
      ]),
    ],
    [
      ["one", { op: one, holders: ["alice", "bob"] }],
      ["two", { op: two, holders: ["bob"] }],
    ],
  );
});

test("without a DNA, every node at work is active", async (t) => {
  t.deepEqual(activeNodes(surveyOf({ carol: busy(), inFlight: { bob: 2 } })), ["bob", "carol"]);
});
