import { Buffer } from "node:buffer";
import { hashToBytes, type Op, type Timestamp } from "../protocol/index.js";
import { opsIn, withOps } from "./filter.js";
import type { Message, NodeId } from "./messages.js";
import type { Passage, Rule } from "./rule.js";

interface Signal {
  to: NodeId;
  payload: Buffer;
  atUs: Timestamp;
}

/** Lets signals through at once, and keeps records from arriving until `delayMs` after the signal that names them. */
export class LateRecordsRule implements Rule {
  /** Those of the last `delayMs`, oldest first. */
  #signals: Signal[] = [];

  constructor(
    readonly name: string,
    private readonly delayMs: number,
    private readonly nowUs: () => Timestamp,
  ) {}

  apply(message: Message, passage: Passage): void {
    const { to, body } = message;
    if (body.type === "publish" || body.type === "gossip-ops") return this.#delay(message, passage);
    if (body.type === "get-response") return passage.pass(this.#withoutNews(message));
    const payload = body.type === "signal" ? body.call.payload : body.type === "direct-signal" ? body.payload : null;
    if (payload) this.#signals = [...this.#recent(), { to, payload: Buffer.from(payload), atUs: this.nowUs() }];
    passage.pass(message);
  }

  keeps(): boolean {
    return false;
  }

  /** The signal may be sent after the record was. The wait is renewed only once, or repeated signals would starve it. */
  #delay(message: Message, passage: Passage): void {
    passage.report("delayed", message, this.delayMs);
    passage.after(this.delayMs, () => {
      const signal = this.#recent().findLast((one) => opsIn(message).some((op) => announces(one, message.to, op)));
      const leftMs = signal ? this.delayMs - (this.nowUs() - signal.atUs) / 1000 : 0;
      if (leftMs > 0) passage.after(Math.ceil(leftMs), () => passage.pass(message));
      else passage.pass(message);
    });
  }

  /** A slow answer would still hold the record. So the authority answers at once, as if a new one had not reached it. */
  #withoutNews(answer: Message): Message {
    const signals = this.#recent();
    const isNews = (op: Op): boolean =>
      signals.some((signal) => announces(signal, answer.to, op) && writtenUs(op) > signal.atUs - this.delayMs * 1000);
    const known = opsIn(answer).filter((op) => !isNews(op));
    return known.length === opsIn(answer).length ? answer : withOps(answer, known);
  }

  #recent(): Signal[] {
    const sinceUs = this.nowUs() - this.delayMs * 1000;
    return this.#signals.filter(({ atUs }) => atUs > sinceUs);
  }
}

/** Whether the signal tells that node the hash of the op's action or entry, as bytes or as text. */
function announces({ to, payload }: Signal, node: NodeId, op: Op): boolean {
  if (to !== node || op.type === "Warrant") return false;
  const { hash, action } = op.signed;
  const hashes = "entryHash" in action ? [hash, action.entryHash] : [hash];
  return hashes.some((one) => payload.includes(one) || payload.includes(Buffer.from(hashToBytes(one))));
}

function writtenUs(op: Op): Timestamp {
  return op.type === "Warrant" ? 0 : op.signed.action.timestamp;
}
