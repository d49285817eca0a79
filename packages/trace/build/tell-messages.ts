import type { MessageOutcome } from "../events.js";
import type { EventKind } from "../format.js";
import { digestOf, type MessageDigest } from "../message-digest.js";
import { counted } from "../wording.js";
import type { Draft } from "./draft.js";
import type { Tellers } from "./run.js";

const KINDS: { readonly [Outcome in MessageOutcome]: EventKind } = {
  sent: "send",
  delivered: "deliver",
  held: "hold",
  released: "release",
  dropped: "drop",
  delayed: "delay",
  duplicated: "duplicate",
  bounced: "bounce",
};

/** Each step of a message is caused by the step before it that concerned the same part. */
export function messageTellers(draft: Draft): Tellers<"message" | "message-sent"> {
  const { eventOf, events, names } = draft;
  const stepsOf = new Map<string, number[]>();
  const callOf = new Map<string, string | undefined>();

  function originsOf({ id, type, from, request }: MessageDigest, ops: number[] = []): (number | undefined)[] {
    const call = eventOf.get(`call ${callOf.get(id)}`);
    if (type !== "publish") return [call, eventOf.get(`request ${from} ${request}`)];
    const commits = ops.map((op) => draft.records[draft.ops[op].record ?? -1]?.commit);
    return [...new Set(commits)].filter((commit) => commit).slice(0, 4);
  }

  return {
    "message-sent": ({ message, call }) => callOf.set(message, call),

    message({ outcome, rule, delayMs, ...event }) {
      const message = digestOf(event.message);
      const { id, from, to, type, payload, basis } = message;
      const ops = message.ops?.map((hash) => draft.op(hash));
      const steps = stepsOf.get(id) ?? [];
      const previous = steps.findLast((step) => !ops?.length || events[step].ops?.includes(ops[0]));
      const content = payload && draft.content(payload);
      const what = subjectOf(draft, message);
      const detail = content && type !== "call-response" ? `: ${content.preview}` : "";
      const by = rule === undefined ? "" : ` by ${draft.text(rule)}`;
      const receiver = names.node(to);
      const texts: { [Outcome in MessageOutcome]: string } = {
        sent: `${type === "publish" ? `publishes ${draft.listOps(message.ops ?? [])}` : `sends ${what}`} to ${receiver}${detail}`,
        delivered: `receives ${what} from ${names.node(from)}${detail}`,
        held: `${what} to ${receiver} is held${by}`,
        released: `${what} to ${receiver} is released`,
        dropped: `${what} to ${receiver} is dropped${by}`,
        delayed: `${what} to ${receiver} is delayed ${delayMs} ms${by}`,
        duplicated: `${what} to ${receiver} is duplicated${by}`,
        bounced: `${what} cannot reach ${receiver}`,
      };
      const index = draft.add({
        kind: KINDS[outcome],
        via: type,
        text: texts[outcome],
        peer: draft.lane(outcome === "delivered" ? from : to),
        rule: rule === undefined ? undefined : draft.text(rule),
        ops,
        records: content?.records ?? (basis && draft.recordsOf([basis])),
        data: content?.data,
        causes: outcome === "sent" ? originsOf(message, ops) : [previous, eventOf.get(`rule ${rule}`)],
      });
      if (outcome !== "delivered") return stepsOf.set(id, [...steps, index]);
      eventOf.set(`delivery ${id}`, index);
      if (type === "get" || type === "call") eventOf.set(`request ${to} ${message.request}`, index);
      return undefined;
    },
  };
}

function subjectOf(draft: Draft, { type, ops = [], about, basis, zome, fn }: MessageDigest): string {
  switch (type) {
    case "publish":
      return `publish of ${draft.listOps(ops)}`;
    case "gossip-ops":
      return `gossip of ${draft.listOps(ops)}`;
    case "gossip-summary":
      return `gossip (${about})`;
    case "get":
      return `get of ${about === "links" || about === "activity" ? `the ${about} of ` : ""}${draft.names.label(basis ?? "")}`;
    case "get-response":
      return ops.length > 0 ? `answer with ${draft.listOps(ops)}` : "empty answer";
    case "signal":
      return "signal";
    case "direct-signal":
      return "direct signal";
    case "call":
      return `call of ${zome}/${fn}`;
    case "call-response":
      return `call's answer (${about})`;
    case "receipts":
      return counted(ops.length, "receipt");
  }
}
