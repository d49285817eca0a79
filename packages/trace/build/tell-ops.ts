import { counted, firstLine, listed } from "../wording.js";
import type { Draft, NewEvent } from "./draft.js";
import type { Tellers } from "./run.js";

type Told = `op-${"waiting" | "dropped" | "rejected"}` | `ops-${"received" | "validated" | "integrated"}`;

const MAX_CAUSES = 4;

/** An op's way through one node. */
export function opTellers(draft: Draft): Tellers<Told | "warrant-issued" | "agent-blocked"> {
  const { eventOf, names } = draft;
  const lastStep = new Map<string, number | undefined>();

  function step(hashes: readonly string[], event: NewEvent): void {
    const { node } = draft.entry;
    const ops = hashes.map((hash) => draft.op(hash));
    const commitOf = (op: number): number | undefined => draft.records[draft.ops[op].record ?? -1]?.commit || undefined;
    const causes = new Set(ops.map((op) => lastStep.get(`${node} ${op}`) ?? commitOf(op)));
    const index = draft.add({ ...event, ops, causes: [...causes].slice(0, MAX_CAUSES) });
    for (const op of ops) lastStep.set(`${node} ${op}`, index);
  }

  const batch = (ops: readonly string[]): string => `${draft.listOps(ops)} (${counted(ops.length, "op")})`;

  return {
    "ops-received"({ message, ops }) {
      for (const op of ops) lastStep.set(`${draft.entry.node} ${draft.op(op)}`, eventOf.get(`delivery ${message}`));
    },
    "ops-validated": ({ ops }) => step(ops, { kind: "validate", text: `validates ${batch(ops)}` }),
    "ops-integrated": ({ ops }) => step(ops, { kind: "integrate", text: `integrates ${batch(ops)}` }),
    "op-waiting"({ op, missing }) {
      const text = `cannot validate ${names.label(op)} without ${listed(missing.map((hash) => names.label(hash)))}`;
      step([op], { kind: "limbo", text, records: draft.recordsOf(missing), data: { missing } });
    },
    "op-dropped"({ op, reason }) {
      const error = draft.text(reason);
      step([op], { kind: "discard", text: `discards an op of ${names.label(op)}: ${firstLine(error)}`, error });
    },
    "op-rejected"({ op, opType, reason }) {
      const error = draft.text(reason);
      draft.ops[draft.op(op)].type = opType;
      step([op], { kind: "reject", text: `rejects ${opType} of ${names.label(op)}: ${firstLine(error)}`, error });
    },
    "warrant-issued"({ op, warrantee, reason }) {
      const data = draft.text(reason);
      names.known.set(op, `warrant against ${names.label(warrantee)}`);
      const rejection = draft.events.findLastIndex(({ kind, error }) => kind === "reject" && error === data);
      const text = `issues a warrant against ${names.label(warrantee)}: ${firstLine(data)}`;
      draft.add({ kind: "warrant", text, data, ops: [draft.op(op)], causes: rejection < 0 ? [] : [rejection] });
    },
    "agent-blocked": ({ agent }) => draft.add({ kind: "block", text: `blocks ${names.label(agent)}` }),
  };
}
