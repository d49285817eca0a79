import { isDeepStrictEqual } from "node:util";
import type { Step } from "../../backends/index.js";
import type { Chance } from "../../conductor/index.js";
import { MESSAGE_KINDS, type Message } from "../../network/index.js";
import type { Op, OpType } from "../../protocol/index.js";
import { type Departure, isPartOfPublish, type MessageDeparture } from "../model/deviation.js";
import type { Opportunity } from "../strategies/strategy.js";
import { isRedundant, otherAnswers, type Draw } from "./draws.js";

/** Finds what could be done differently about each step and each draw, in terms of the faults that a test can make. */
export class Opportunities {
  readonly #sincePoint = new Map<string, number>();

  /** Counts begin anew, since a deviation is placed by the point before it. */
  passPoint(): void {
    this.#sincePoint.clear();
  }

  at(step: Step, nodeCount: number): Opportunity[] {
    if (step.type === "message") return step.lane.endsWith(":released") ? [] : this.#ofMessage(step.message);
    if (step.type !== "task" || step.task === "call" || this.#count(step.lane) > 1) return [];
    const { node, task: stage } = step;
    const isLikeAnother = stage === "integration" || (stage === "publishing" && nodeCount <= 2);
    return [{ channel: step.lane, options: [{ type: "pause", node, stage }], isRedundant: isLikeAnother }];
  }

  ofDraw(node: string, chance: Chance, isQuietFor: Draw["isQuietFor"]): Opportunity {
    const channel = `${node}:${chance}`;
    const draw = { chance, nth: this.#count(channel), isQuietFor };
    return { channel, options: otherAnswers(node, chance, draw.nth), isRedundant: isRedundant(draw) };
  }

  #ofMessage(message: Message): Opportunity[] {
    const { from, to, body } = message;
    const sort = MESSAGE_KINDS[body.type];
    // Neither carries anything that a zome reads, bar a count of receipts.
    if (sort === "receipt" || body.type === "gossip-summary") return [];
    const kind = sort === "signal" || sort === "call" ? sort : "data";
    const channel = `${from}>${to}:${kind}`;
    const nth = this.#count(channel);
    const holds: MessageDeparture[] = [];
    if (kind !== "data") holds.push({ type: "hold", kind, from, to, nth });
    else if (nth === 1) holds.push({ type: "hold", kind, from, to });
    if (body.type === "publish") addParts(holds, message, body.ops);
    if (holds.length === 0) return [];
    const loss: MessageDeparture = Object.assign({}, holds[0], { type: "drop" as const });
    return [
      { channel, options: [loss] },
      { channel, options: holds },
    ];
  }

  #count(channel: string): number {
    const count = (this.#sincePoint.get(channel) ?? 0) + 1;
    this.#sincePoint.set(channel, count);
    return count;
  }
}

/** What else of the same publish could be held, now that a part of it is. Any subset of its ops can be the first to arrive. */
export function followUpOf({ channel, options }: Opportunity, made: Departure): Opportunity | undefined {
  if (made.type !== "hold" || !isPartOfPublish(made)) return undefined;
  const isByType = made.opType !== undefined;
  const others = options.filter(
    (option) => isPartOfPublish(option) && "opType" in option === isByType && !isDeepStrictEqual(option, made),
  );
  // To hold the last part too is to hold the whole.
  return others.length > 1 ? { channel, options: others, isFollowUp: true } : undefined;
}

/** Holochain fetches and validates each published op by itself, so any of them can lag behind the rest. */
function addParts(holds: MessageDeparture[], { from, to }: Message, ops: readonly Op[]): void {
  const [numbers, opTypes] = [new Set<number>(), new Set<OpType>()];
  for (const op of ops) {
    if (op.type === "Warrant") continue;
    numbers.add(op.signed.action.seq);
    opTypes.add(op.type);
  }
  if (numbers.size === 0) return;
  const seqs: [number, number] = [Math.min(...numbers), Math.max(...numbers)];
  holds.push({ type: "hold", kind: "data", from, to, seqs });
  if (numbers.size > 1)
    for (const seq of numbers) holds.push({ type: "hold", kind: "data", from, to, seqs: [seq, seq] });
  for (const opType of opTypes) holds.push({ type: "hold", kind: "data", from, to, seqs, opType });
}

/** Whether a step runs something that could tell that the departure is in force. */
export function couldNotice(step: Step, departure: Departure): boolean {
  const runsZome =
    step.type === "request" ||
    (step.type === "task" && (step.task === "post_commit" || step.task === "call")) ||
    (step.type === "timer" && step.purpose === "schedule") ||
    (step.type === "message" && !["publish", "receipts"].includes(step.message.body.type));
  if (departure.type === "pause") {
    if (departure.stage === "post_commit") return true;
    return runsZome && (step.node === departure.node) !== (departure.stage === "publishing");
  }
  if (departure.type !== "hold" || departure.kind !== "data") return true;
  return runsZome && step.node === (departure.to ?? step.node);
}
