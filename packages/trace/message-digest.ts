import type { Message, MessageBody, NodeId } from "../network/index.js";
import type { DnaHash, LinkableHash, OpHash } from "../protocol/index.js";

/** A message without its bulk: an op's content is in the log already, with the commit that made it. */
export interface MessageDigest {
  id: string;
  from: NodeId;
  to: NodeId;
  dna: DnaHash;
  type: MessageBody["type"];
  ops?: OpHash[];
  request?: string;
  basis?: LinkableHash;
  /** A gossip round's phase, what a get asks about, or how a call ended. */
  about?: string;
  zome?: string;
  fn?: string;
  payload?: Uint8Array;
  /** Kept so that it can be recognised in payloads. It never reaches a trace. */
  capSecret?: Uint8Array | null;
}

export function digestOf(message: Message | MessageDigest): MessageDigest {
  if (!("body" in message)) return message;
  const { id, from, to, dna, body } = message;
  return { id, from, to, dna, type: body.type, ...gistOf(body) };
}

export function capSecretOf(message: Message | MessageDigest): Uint8Array | null | undefined {
  if (!("body" in message)) return message.capSecret;
  const { body } = message;
  return "call" in body ? body.call.capSecret : body.type === "direct-signal" ? body.capSecret : null;
}

function gistOf(body: MessageBody): Partial<MessageDigest> {
  switch (body.type) {
    case "publish":
    case "gossip-ops":
      return { ops: body.ops.map((op) => op.hash) };
    case "gossip-summary":
      return { about: body.step.phase };
    case "get":
      return { request: body.request, about: body.query.about, basis: body.query.basis };
    case "get-response":
      return { request: body.request, ops: body.ops.map((op) => op.hash) };
    case "signal":
    case "call": {
      const { zome, fn, payload, capSecret } = body.call;
      return { zome, fn, payload, capSecret, ...(body.type === "call" && { request: body.request }) };
    }
    case "direct-signal":
      return { payload: body.payload, capSecret: body.capSecret };
    case "call-response": {
      const { request, response } = body;
      return { request, about: response.kind, ...(response.kind === "Ok" && { payload: response.payload }) };
    }
    case "receipts":
      return { ops: body.receipts.map(({ op }) => op) };
  }
}
