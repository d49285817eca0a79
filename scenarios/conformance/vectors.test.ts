import { readFileSync } from "node:fs";
import test from "tape";
import { probeApp } from "../../fixtures/probe/probe.js";
import { codecFor, isAuthentic, opsOf, pack, readAppBundle, withModifiers } from "../../packages/protocol/index.js";
import { readEntry, readEntryType } from "../../packages/protocol/codec/entries.js";
import { field } from "./harness/fields.js";
import { fileOf } from "./records/files.js";
import { VECTOR_DNA } from "./vectors.js";

for (const line of ["0.6", "0.7"] as const) {
  const codec = codecFor(line === "0.6" ? "0.6" : "0.7.1");
  const chain = JSON.parse(readFileSync(fileOf(line, "vectors"), "utf8"));

  test(`a DNA's hash is Holochain ${line}'s`, (t) => {
    const { app } = readAppBundle(probeApp({ ...VECTOR_DNA, line }).appBundleSource.value, {});
    const dna = withModifiers(app.roles[0].dna, { networkSeed: "vectors: probe" });
    t.equal(codec.hashDna(dna), modelOf(chain[0].action).dna);
    t.end();
  });

  test(`actions, entries and ops have the hashes and signatures that Holochain ${line} gave them`, (t) => {
    t.equal(new Set(chain.map(({ action }) => field(action, "type"))).size, 10, "every type of action is there");
    for (const [seq, item] of chain.entries()) {
      const signed = { hash: item.action_address, action: modelOf(item.action), signature: bytesOf(item.signature) };
      const name = `${seq}, ${signed.action.type}`;
      t.ok(isAuthentic(codec, signed), `${name}: hash and signature`);
      t.notOk(isAuthentic(codec, { ...signed, action: { ...signed.action, timestamp: 1 } }), `${name}: altered`);
      t.deepEqual(
        Buffer.from(pack(codec.wire.action(signed.action))),
        Buffer.from(pack(wireOf(item.action))),
        `${name}: bytes`,
      );

      const entry = item.entry && readEntry(wireOf(item.entry));
      if (entry) t.equal(codec.hashEntry(entry), signed.action.entryHash, `${name}: entry`);
      const ours = Object.fromEntries(
        opsOf(codec, { signed, entry }).map((op) => [codec.opTypeName(op.type), op.hash]),
      );
      for (const [type, hash] of Object.entries(item.ops)) t.equal(ours[type], hash, `${name}: ${type}`);
    }
    t.end();
  });
}

function modelOf(wire) {
  const get = (name) => field(wire, name);
  const target = (to) => (to?.Dna ? { kind: "Dna", dna: to.Dna } : null);
  const type = get("entry_type");
  return {
    type: get("type"),
    author: get("author"),
    timestamp: get("timestamp"),
    seq: get("action_seq") ?? 0,
    prev: get("prev_action") ?? null,
    dna: get("dna_hash") ?? get("hash"),
    membraneProof: bytesOf(get("membrane_proof")),
    entryType: type && readEntryType(type),
    entryHash: get("entry_hash"),
    originalAction: get("original_action_address"),
    originalEntry: get("original_entry_address"),
    deletesAction: get("deletes_address"),
    deletesEntry: get("deletes_entry_address"),
    base: get("base_address"),
    target: get("target_address"),
    zomeIndex: get("zome_index"),
    linkType: get("link_type"),
    tag: bytesOf(get("tag")),
    createLink: get("link_add_address"),
    newTarget: target(get("new_target")),
    prevTarget: target(get("prev_target")),
    closeHash: get("close_hash"),
  };
}

const bytesOf = (text) => text && Buffer.from(text.slice(1), "base64url");
const wireOf = (json) =>
  JSON.parse(JSON.stringify(json), (_, value) =>
    /^u[\w-]{2,}$/.test(value) && typeof value === "string" && value !== "unrestricted" ? bytesOf(value) : value,
  );
