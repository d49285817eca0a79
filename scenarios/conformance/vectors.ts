import { writeFileSync } from "node:fs";
import * as p from "../../fixtures/probe/probe.js";
import type { Hash } from "./harness/agent.js";
import { base64, filled, madeUp } from "./harness/bytes.js";
import type { Trial } from "./harness/trial.js";
import { fileOf } from "./records/files.js";

export const VECTOR_DNA = { hasSecondZomes: true, properties: { b: [1, -2.5, null], a: { text: "é" } } };

/** Saves a real chain with an action of every type as it is, bytes in base64, with the hashes of its ops. */
export async function recordVectors(t: Trial): Promise<void> {
  const [alice] = await t.together(2, {
    ...VECTOR_DNA,
    settings: { membrane_proof: filled(3, 1) },
  });
  await alice.run([
    p.host("open_chain", { prev_target: { Dna: madeUp("dna") }, close_hash: madeUp("action") }),
    p.remove(p.update(p.create("a"), "b")),
    p.create("s", { type: "secret", zomeIndex: 1 }),
    p.deleteLink(p.createLink(p.me, madeUp("external"), { tag: "tag", type: 2 })),
    p.grant(t.line, { tag: "listed", secret: filled(64, 1), functions: ["run"] }),
    p.claim("tag", madeUp("agent"), filled(64, 2)),
    p.host("close_chain", { new_target: { Dna: madeUp("dna") } }),
  ]);
  await t.settle();
  const { records } = (await alice.dump()).source_chain_dump;
  const receipts = p.each(
    records.map((item) => item.action_address),
    p.host("get_validation_receipts", { action_hash: p.item }),
  );
  const sets = await t.eventually("the receipts", async () => {
    const all = await alice.run<{ op_hash: Hash; op_type: string }[][]>(receipts);
    return all.slice(5).every(({ length }) => length >= 2) && all;
  });
  const chain = records.map((item, seq) => ({
    ...item,
    ops: Object.fromEntries(sets[seq].map((set) => [set.op_type, set.op_hash])),
  }));
  writeFileSync(
    fileOf(t.line, "vectors"),
    `[\n${chain.map((item) => JSON.stringify(item, withBase64)).join(",\n")}\n]\n`,
  );
}

function withBase64(this: Record<string, unknown>, name: string, value: unknown): unknown {
  const original = this[name];
  return original instanceof Uint8Array ? `u${base64(original)}` : value;
}
