import test from "tape";
import { MissingDependencies } from "../../ribosome/index.js";
import { sharingVerdicts } from "./verdict-cache.js";

const VALID = { kind: "valid" };
const [ZOMES, ZOME] = [{ identity: "a DNA" }, { code: { isPure: true }, index: 0 }];

function refuse() {
  throw new Error("not held");
}

/** Two nodes judge one op in turn. Gives whether the second had to run the validator. */
function runsAgain(first, second) {
  const signed = {};
  let runs = 0;
  for (const node of [first, { ...first, ...second }]) {
    const { zomes = ZOMES, zome = ZOME, op = {}, asks = [], answer = () => null, verdict = VALID } = node;
    const validate = (host) => {
      runs++;
      for (const name of asks) void (async () => host(name, "a hash"))().catch(() => {});
      return verdict;
    };
    const given = sharingVerdicts(zomes, zome, { type: "StoreRecord", signed, entry: {}, ...op }, answer, validate);
    if (given !== verdict) throw new Error("The verdict was changed");
  }
  return runs === 2;
}

const asking = (name, value) => ({ asks: [name], answer: () => value });
const record = (entry) => asking("must_get_valid_record", { entry });
const activity = (length) => asking("must_get_agent_activity", Array(length));

const SHARED = {
  "a validator that asks nothing": [{}],
  "a rejection": [{ verdict: { kind: "invalid", reason: "no" } }],
  "an op that has no entry": [{ op: { entry: null } }],
  "the same action": [asking("must_get_action", {})],
  "the same entry": [asking("must_get_entry", {})],
  "the same record": [record({}), record({})],
  "as much activity": [activity(2), activity(2)],
  "the same signature check": [asking("verify_signature", false)],
  "what is fixed by the DNA": [{ asks: ["dna_info", "zome_info", "trace"] }],
};

const NOT_SHARED = {
  "the second node lacks the dependency": [asking("must_get_action", {}), { answer: refuse }],
  "it lacks one of two": [
    { asks: ["dna_info", "must_get_entry"] },
    { answer: (name) => name === "dna_info" || refuse() },
  ],
  "it must fetch the dependency": [asking("must_get_action", {}), { answer: async () => refuse() }],
  "it sees no entry in the record": [record({}), record(null)],
  "it sees less activity": [activity(2), activity(1)],
  "a signature check differs": [asking("verify_signature", true), asking("verify_signature", false)],
  "the first node lacked the dependency": [{ asks: ["must_get_action"], answer: refuse }, { answer: () => ({}) }],
  "the first node had to fetch": [{ asks: ["must_get_action"], answer: async () => ({}) }, { answer: () => ({}) }],
  "the answer may differ in any way": [asking("x_salsa20_poly1305_decrypt", {})],
  "the first verdict was unresolved": [{ verdict: { kind: "unresolved" } }],
  "the zome is not pure": [{ zome: { ...ZOME, code: { isPure: false } } }],
  "the op is of another type": [{}, { op: { type: "StoreEntry" } }],
  "the op lacks its entry": [{}, { op: { entry: null } }],
  "the code differs": [{}, { zome: { ...ZOME, code: { isPure: true } } }],
  "the zome has another place": [{}, { zome: { ...ZOME, index: 1 } }],
  "the DNA differs": [{}, { zomes: { identity: "another DNA" } }],
};

test("a verdict is shared once the node's own host has given the same answers", async (t) => {
  for (const [what, [first, second]] of Object.entries(SHARED)) t.equal(runsAgain(first, second), false, what);
});

test("a verdict is not shared if anything that it rests on may differ", async (t) => {
  for (const [what, [first, second]] of Object.entries(NOT_SHARED)) t.equal(runsAgain(first, second), true, what);
});

test("the verdicts on each of an action's ops are all kept", async (t) => {
  const [signed, ran] = [{}, []];
  for (const type of ["StoreRecord", "RegisterCreateLink", "StoreRecord", "RegisterCreateLink"])
    sharingVerdicts(ZOMES, ZOME, { type, signed }, refuse, () => (ran.push(type), VALID));
  t.deepEqual(ran, ["StoreRecord", "RegisterCreateLink"]);
});

test("the host is asked each question once, whether or not there was an earlier verdict", async (t) => {
  const validate = (host) => (host("trace", "hello"), host("must_get_valid_record", "a hash"), host("dna_info"), VALID);
  for (const record of [{ entry: {} }, { entry: null }, Promise.resolve({})]) {
    const [op, asked] = [{ type: "StoreRecord", signed: {} }, []];
    sharingVerdicts(ZOMES, ZOME, op, () => ({ entry: {} }), validate);
    sharingVerdicts(ZOMES, ZOME, op, (name) => (asked.push(name), record), validate);
    t.deepEqual(asked, ["trace", "must_get_valid_record", "dna_info"]);
  }
});

test("a node that lacks a dependency runs the validator only if its blocks are counted", async (t) => {
  const [op, dependencies] = [
    { type: "StoreRecord", signed: {} },
    { kind: "hashes", hashes: ["a hash"] },
  ];
  const validate = (host) => (host("must_get_action", "a hash"), VALID);
  const lacking = () => {
    throw new MissingDependencies(dependencies);
  };
  sharingVerdicts(ZOMES, ZOME, op, () => ({}), validate);
  t.deepEqual(sharingVerdicts(ZOMES, ZOME, op, lacking, refuse), { kind: "unresolved", dependencies });
  t.throws(() => sharingVerdicts(ZOMES, ZOME, op, Object.assign(lacking, { ran() {} }), validate), MissingDependencies);
});
