import type { Hash, Op, OpType } from "../protocol/index.js";
import { MESSAGE_KINDS, type Message, type MessageKind, type NodeId } from "./messages.js";

/** Selects what meets every condition given. */
export interface MessageFilter {
  from?: ReadonlySet<NodeId>;
  to?: ReadonlySet<NodeId>;
  kinds?: ReadonlySet<MessageKind>;
  opTypes?: ReadonlySet<OpType>;
  /** Of an op, its action or its action's entry. */
  hashes?: ReadonlySet<Hash>;
  /** Asked once for each op, or once with null for a message that carries none. */
  where?: (message: Message, op: Op | null) => boolean;
}

export interface Split {
  matched: Message | null;
  rest: Message | null;
}

/** Divides a message between a filter and the rest. Both parts keep its id, and one that is whole is not copied. */
export function split(message: Message, filter: MessageFilter): Split {
  if (!coversLink(filter, message.from, message.to) || filter.kinds?.has(MESSAGE_KINDS[message.body.type]) === false) {
    return { matched: null, rest: message };
  }
  if (!looksInside(filter)) return { matched: message, rest: null };
  const ops = opsIn(message);
  if (ops.length === 0) {
    const isMatch = !filter.opTypes && !filter.hashes && filter.where?.(message, null);
    return isMatch ? { matched: message, rest: null } : { matched: null, rest: message };
  }
  const matched: Op[] = [];
  const rest: Op[] = [];
  for (const op of ops) (matchesOp(filter, message, op) ? matched : rest).push(op);
  if (matched.length === 0) return { matched: null, rest: message };
  if (rest.length === 0) return { matched: message, rest: null };
  return { matched: withOps(message, matched), rest: withOps(message, rest) };
}

export function coversLink(filter: MessageFilter, from: NodeId, to: NodeId): boolean {
  return filter.from?.has(from) !== false && filter.to?.has(to) !== false;
}

export function looksInside(filter: MessageFilter): boolean {
  return filter.opTypes !== undefined || filter.hashes !== undefined || filter.where !== undefined;
}

export function opsIn({ body }: Message): readonly Op[] {
  return "ops" in body ? body.ops : NO_OPS;
}

export function withOps(message: Message, ops: Op[]): Message {
  return "ops" in message.body ? { ...message, body: { ...message.body, ops } } : message;
}

const NO_OPS: readonly Op[] = [];

function matchesOp({ opTypes, hashes, where }: MessageFilter, message: Message, op: Op): boolean {
  if (opTypes && !opTypes.has(op.type)) return false;
  if (hashes && !isNamedBy(op, hashes)) return false;
  return !where || where(message, op);
}

function isNamedBy(op: Op, hashes: ReadonlySet<Hash>): boolean {
  if (hashes.has(op.hash)) return true;
  if (op.type === "Warrant") return false;
  const { hash, action } = op.signed;
  return hashes.has(hash) || ("entryHash" in action && hashes.has(action.entryHash));
}
