import { MESSAGE_KINDS, type Message, type MessageKind } from "../../network/index.js";
import { entryHashOf, unpackUserValue, type ActionType, type Op, type OpType } from "../../protocol/index.js";

/** A message between conductors, as a test sees it. Hashes are text. */
export interface MessageView {
  /** The conductors' names. */
  from: string;
  to: string;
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
  dna: string;
  /** These three are set for a signal or a remote call. */
  zome?: string;
  fn?: string;
  payload?: unknown;
}

export interface OpView {
  hash: string;
  type: OpType;
  basis: string;
  author: string;
  /** A warrant has none of the following. */
  actionHash?: string;
  actionType?: ActionType;
  /** The action's place on its chain. */
  seq?: number;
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
