import { MESSAGE_KINDS, type Message, type MessageKind } from "../../network/index.js";
import { entryHashOf, unpackUserValue, type ActionType, type Op, type OpType } from "../../protocol/index.js";

/** A message between conductors, as a test sees it. Hashes are text. */
export interface MessageView {
  /** The name of the sender's conductor. */
  from: string;
  /** The name of the receiver's conductor. */
  to: string;
  /** What the message is for, in the words of a filter's `kind`. */
  kind: MessageKind;
  /** Tells a request from its response. */
  type:
    | "publish"
    | "gossip-summary"
    | "gossip-ops"
    | "get"
    | "get-response"
    | "signal"
    | "direct-signal"
    | "call"
    | "call-response"
    | "receipts";
  /** The hash of the DNA that it belongs to. */
  dna: string;
  /** The zome that a signal or a remote call is for. */
  zome?: string;
  /** The function that a signal or a remote call is for. */
  fn?: string;
  /** The decoded payload of a signal or a remote call. */
  payload?: unknown;
}

/** An op in a message, as a test sees it. Hashes are text. A warrant has only the first four fields. */
export interface OpView {
  /** The op's own hash. */
  hash: string;
  /** The op's type, such as "StoreRecord". */
  type: OpType;
  /** The hash whose authorities are to hold it. */
  basis: string;
  /** The key of the agent who signed it. */
  author: string;
  /** The hash of its action. */
  actionHash?: string;
  /** The type of its action, such as "Create". */
  actionType?: ActionType;
  /** The action's place on its chain. */
  seq?: number;
  /** The hash of its action's entry, if that has one. */
  entryHash?: string;
  /** An app entry, decoded, if the op carries it. */
  entry?: unknown;
}

export function viewOfMessage({ from, to, dna, body }: Message): MessageView {
  const view = { from, to, kind: MESSAGE_KINDS[body.type], type: body.type, dna };
  if (body.type === "direct-signal") return { ...view, payload: decoded(body.payload) };
  if (body.type !== "signal" && body.type !== "call") return view;
  const payload = decoded(body.call.payload);
  // Zomes commonly encode a signal themselves before the HDK does it again.
  const isWrapped = body.type === "signal" && payload instanceof Uint8Array;
  return { ...view, zome: body.call.zome, fn: body.call.fn, payload: isWrapped ? decoded(payload) : payload };
}

export function viewOfOp(op: Op): OpView {
  const { hash, type, basis } = op;
  if (op.type === "Warrant") return { hash, type, basis, author: op.signed.warrant.author };
  const { action } = op.signed;
  return {
    hash,
    type,
    basis,
    author: action.author,
    actionHash: op.signed.hash,
    actionType: action.type,
    seq: action.seq,
    entryHash: entryHashOf(action) ?? undefined,
    entry: op.entry?.kind === "App" ? decoded(op.entry.bytes) : undefined,
  };
}

/** Bytes that are not msgpack stay bytes. */
export function decoded(bytes: Uint8Array): unknown {
  try {
    return unpackUserValue(new Uint8Array(bytes));
  } catch {
    return bytes;
  }
}
