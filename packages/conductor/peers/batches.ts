import type { MessageBody } from "../../network/index.js";
import type { Op } from "../../protocol/index.js";

export const BATCH_BYTES = 32 * 2 ** 20;
/** More than an op weighs without its entry, even with a link's longest tag. */
const OP_BYTES = 2048;

/** The same ops in as many bodies as keep each far below a transport's limit, however much one call has written. */
export function inBatches(body: MessageBody): MessageBody[] {
  if (body.type !== "publish" && body.type !== "gossip-ops") return [body];
  const starts = [0];
  let bytes = 0;
  body.ops.forEach((op, index) => {
    bytes += bytesOf(op);
    if (bytes <= BATCH_BYTES || index === 0) return;
    starts.push(index);
    bytes = bytesOf(op);
  });
  if (starts.length === 1) return [body];
  return starts.map((start, index) => ({ type: body.type, ops: body.ops.slice(start, starts[index + 1]) }));
}

function bytesOf(op: Op): number {
  return OP_BYTES + (op.type !== "Warrant" && op.entry?.kind === "App" ? op.entry.bytes.length : 0);
}
