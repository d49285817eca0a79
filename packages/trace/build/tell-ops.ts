import { counted, firstLine, listed } from "../wording.js";
import { MAX_CAUSES, type Draft, type NewEvent, type Tellers } from "./draft.js";

type Told = `op-${"waiting" | "dropped" | "rejected"}` | `ops-${"received" | "validated" | "integrated"}`;

/** An op's way through one node. */
export function opTellers(draft: Draft): Tellers<Told | "warrant-issued" | "agent-blocked"> {
  const { eventOf, names } = draft;
  const stepsAt = new Map<string | null, Map<number, number | undefined>>();

  function lastSteps(): Map<number, number | undefined> {
    const { node } = draft.entry;
    if (!stepsAt.has(node)) stepsAt.set(node, new Map());
    return stepsAt.get(node)!;
  }

  function step(ops: number[], event: NewEvent): void {
    const last = lastSteps();
    event.ops = ops;
    event.causes = [...new Set(ops.map((op) => last.get(op) ?? draft.commitOf(op)))].slice(0, MAX_CAUSES);
    const index = draft.add(event);
    for (const op of ops) last.set(op, index);
  }

  function batchStep(hashes: readonly string[], kind: "validate" | "integrate"): void {
    const ops = hashes.map((hash) => draft.op(hash));
    step(ops, { kind, text: `${kind}s ${draft.listOps(ops)} (${counted(ops.length, "op")})` });
  }

  return {
    "ops-received"({ message, ops }) {
      const [last, delivery] = [lastSteps(), eventOf.get(`delivery ${message}`)];
      for (const op of ops) last.set(draft.op(op), delivery);
    },
    "ops-validated": ({ ops }) => batchStep(ops, "validate"),
    "ops-integrated": ({ ops }) => batchStep(ops, "integrate"),
    "op-waiting"({ op, missing }) {
      const text = `cannot validate ${names.label(op)} without ${listed(missing.map((hash) => names.label(hash)))}`;
      step([draft.op(op)], { kind: "limbo", text, records: draft.recordsOf(missing), data: { missing } });
    },
    "op-dropped"({ op, reason }) {
      const error = draft.text(reason);
      step([draft.op(op)], {
        kind: "discard",
        text: `discards an op of ${names.label(op)}: ${firstLine(error)}`,
        error,
      });
    },
    "op-rejected"({ op, opType, reason }) {
      const error = draft.text(reason);
      draft.ops[draft.op(op)].type = opType;
      step([draft.op(op)], {
        kind: "reject",
        text: `rejects ${opType} of ${names.label(op)}: ${firstLine(error)}`,
        error,
      });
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
