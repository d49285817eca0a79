import { readFileSync } from "node:fs";
import fc from "fast-check";
import test from "tape";
import { hostInputsOf } from "../../../fixtures/wire/host-inputs.js";
import { alice, bob, grantsOf, secret } from "../../../fixtures/wire/model.js";
import { samplesOf } from "../../../fixtures/wire/samples.js";
import { codecFor, compareHashes, hashToBytes, LINES, MsgpackError, pack, unpack } from "../index.js";

const base64 = (bytes) => Buffer.from(bytes).toString("base64");

const RECORDED_LINES = ["0.6"];

for (const line of RECORDED_LINES) {
  test(`${line}: bytes and hashes equal those recorded from Holochain's own types`, (t) => {
    const rows = readFileSync(new URL(`../../../fixtures/wire/${line}.tsv`, import.meta.url), "utf8")
      .trim()
      .split(/\r?\n/);
    const samples = samplesOf(line);
    t.equal(samples.length, rows.length);
    samples.forEach(({ name, type, bytes, hashes, reading }, index) => {
      const [, recorded, ...recordedHashes] = rows[index].split("\t");
      if (reading) {
        const { readInput } = codecFor(line).guest.hostImport(`__hc__${reading.fn}_1`);
        t.deepEqual(readInput(Buffer.from(recorded, "base64")), reading.input, name);
      } else {
        t.deepEqual([type === "DnaBundle" ? "" : base64(bytes), hashes], [recorded, recordedHashes], name);
      }
    });
    t.end();
  });
}

test("0.7.0 is 0.7.1 with the grants of 0.6", (t) => {
  const [older, newer] = [samplesOf("0.7.0"), new Map(samplesOf("0.7.1").map((sample) => [sample.name, sample]))];
  const differing = older.filter(({ name, bytes }) => base64(bytes) !== base64(newer.get(name).bytes));
  t.deepEqual(
    differing.filter(({ bytes }) => !/CapGrant|RemoteAgent/.test(Buffer.from(bytes).toString())),
    [],
  );
  for (const grant of grantsOf("0.6")) {
    const entry = { kind: "CapGrant", grant };
    t.equal(codecFor("0.7.0").hashEntry(entry), codecFor("0.6").hashEntry(entry));
    t.notEqual(codecFor("0.7.0").hashEntry(entry), codecFor("0.7.1").hashEntry(entry));
  }
  t.throws(() => codecFor("0.7.0").wire.grant(grantsOf("0.7.1").at(-1)), /direct signals needs Holochain 0\.7\.1/);
  t.end();
});

test("every line reads a grant in any of its three shapes", (t) => {
  const access = { type: "assigned", value: { secret, assignees: [bob, alice, bob].map(hashToBytes) } };
  const functions = {
    type: "listed",
    value: [
      ["z", "f"],
      ["z", "f"],
    ],
  };
  const expected = {
    tag: "t",
    access: { kind: "assigned", secret, assignees: [alice, bob].sort(compareHashes) },
    capability: { kind: "zomeCall", functions: [["z", "f"]] },
  };
  for (const { wire } of LINES.map(codecFor)) {
    t.deepEqual(wire.readGrant({ tag: "t", access, functions }), expected);
    t.deepEqual(wire.readGrant({ tag: "t", constraint: access, grant: { functions } }), expected);
    t.deepEqual(
      wire.readGrant({ tag: "t", constraint: access, capability: { type: "zome_call", value: { functions } } }),
      expected,
    );
    t.false(Buffer.from(pack(wire.grantInfo(expected))).includes(secret), "a listed grant has no secret");
  }
  t.throws(
    () => codecFor("0.6").wire.readGrant({ tag: "t", access: "Unrestricted" }),
    /access or constraint \(a map\), got "Unrestricted"/,
  );
  t.throws(() => codecFor("0.5"), /Unknown Holochain line "0.5". Fermata runs 0.6, 0.7.0, 0.7.1/);
  t.end();
});

test("a damaged host input is read, or refused with what was expected", (t) => {
  const { guest } = codecFor("0.6");
  const leaf = fc.anything({ withTypedArray: true, maxDepth: 2, key: fc.constantFrom("App", "type", "value", "x") });
  const property = fc.property(
    fc.constantFrom(...hostInputsOf("0.6")),
    fc.nat(20),
    leaf,
    ([fn, sent], position, other) => {
      let count = 0;
      const damage = (value) => {
        if (count++ === position) return other;
        if (Array.isArray(value)) return value.map(damage);
        return value?.constructor === Object
          ? Object.fromEntries(Object.entries(value).map(([k, v]) => [k, damage(v)]))
          : value;
      };
      try {
        guest.hostImport(`__hc__${fn}_1`).readInput(pack(damage(unpack(pack(sent)))));
      } catch (error) {
        if (!(error instanceof MsgpackError || error.message.startsWith("Expected "))) throw error;
      }
    },
  );
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 3000 }));
  t.end();
});
