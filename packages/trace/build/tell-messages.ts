import type { MessageOutcome } from "../events.js";
import type { EventKind } from "../format.js";
import { digestOf, type MessageDigest } from "../message-digest.js";
import { counted } from "../wording.js";
import { MAX_CAUSES, type Content, type Draft, type Tellers } from "./draft.js";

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
  const { eventOf, events } = draft;
  const journeys = new Map<string, Journey>();
  const callOf = new Map<string, string | undefined>();
  const rules = new Map<string, string>();

  function originsOf({ id, type, from, request }: MessageDigest, ops: number[] = []): (number | undefined)[] {
    if (type === "publish") {
      const commits = ops.map((op) => draft.commitOf(op));
      return [...new Set(commits)].slice(0, MAX_CAUSES);
    }
    const call = callOf.get(id);
    if (call !== undefined) return [eventOf.get(`call ${call}`)];
    return request === undefined ? [] : [eventOf.get(`request ${from} ${request}`)];
  }

  function partOf(message: MessageDigest): Part {
    const { payload, basis } = message;
    const ops = message.ops?.map((hash) => draft.op(hash));
    const content = payload && draft.content(payload);
    const records = content?.records ?? (basis && draft.recordsOf([basis]));
    return { message, ops, content, records, subject: subjectOf(draft, message, ops) };
  }

  return {
    "message-sent": ({ message, call }) => callOf.set(message, call),

    message(event) {
      const { outcome } = event;
      let journey = journeys.get(event.message.id);
      if (!journey) {
        journey = { given: event.message, whole: partOf(digestOf(event.message)), steps: [] };
        journeys.set(event.message.id, journey);
      }
      const part = journey.given === event.message ? journey.whole : partOf(digestOf(event.message));
      const { message, ops, records, content } = part;
      const { id, from, to, type } = message;
      const previous = journey.steps.findLast((step) => !ops?.length || events[step].ops?.includes(ops[0]));
      if (event.rule !== undefined && !rules.has(event.rule)) rules.set(event.rule, draft.text(event.rule));
      const rule = event.rule && rules.get(event.rule);
      const peer = draft.lane(outcome === "delivered" ? from : to);
      const index = draft.add({
        kind: KINDS[outcome],
        via: type,
        text: sentenceOf(outcome, part, draft.lanes[peer].name, rule, event.delayMs),
        peer,
        rule,
        ops,
        records,
        data: outcome === "delayed" ? undefined : content?.data,
        causes: outcome === "sent" ? originsOf(message, ops) : [previous, draft.faultOfRule.get(event.rule)],
      });
      if (outcome !== "delivered") journey.steps.push(index);
      else if (type !== "gossip-summary" && type !== "receipts") eventOf.set(`delivery ${id}`, index);
      if (outcome === "delivered" && (type === "get" || type === "call"))
        eventOf.set(`request ${to} ${message.request}`, index);
    },
  };
}

interface Journey {
  given: object;
  whole: Part;
  /** The events so far, deliveries aside. */
  steps: number[];
}

/** A message, or the ops of it that a rule acted on. */
interface Part {
  message: MessageDigest;
  subject: string;
  ops?: number[];
  records?: number[];
  content?: Content;
}

function sentenceOf(
  outcome: MessageOutcome,
  { message, subject, content }: Part,
  peer: string,
  rule?: string,
  delayMs?: number,
): string {
  const detail = content && message.type !== "call-response" ? `: ${content.preview}` : "";
  switch (outcome) {
    case "sent":
      return `${message.type === "publish" ? subject.replace("publish of", "publishes") : `sends ${subject}`} to ${peer}${detail}`;
    case "delivered":
      return `receives ${subject} from ${peer}${detail}`;
    case "bounced":
      return `cannot reach ${peer} with ${subject}`;
    case "released":
      return `released to ${peer}: ${subject}`;
    default:
      return `${outcome}${delayMs === undefined ? "" : ` ${delayMs} ms`} on its way to ${peer}: ${subject}${rule ? `, by ${rule}` : ""}`;
  }
}

function subjectOf(draft: Draft, { type, about, basis, zome, fn }: MessageDigest, ops: number[] = []): string {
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
