import { hashToBytes, type Hash, type OpType } from "../../protocol/index.js";
import type { History, PublishedOp, Read } from "./history.js";

const STORES: OpType[] = ["StoreRecord", "StoreEntry"];
const DELETES: OpType[] = ["RegisterDeletedBy", "RegisterDeletedEntryAction"];
const UPDATES: OpType[] = ["RegisterUpdatedRecord", "RegisterUpdatedContent"];

/** An op that would have changed what a read gave, had it arrived. */
export interface Miss {
  read: Read;
  op: PublishedOp;
}

/** The ops of other nodes that bear on a read's answer, whenever they were committed. */
export function opsFor(history: History, read: Read): PublishedOp[] {
  return history.opsAt(read.hash).filter((op) => op.record.commit.node !== read.node && isAskedFor(history, read, op));
}

/** What had been committed when each read was made, and was not there for it. */
export function missesOf(history: History, reads: Read[]): Miss[] {
  return reads.flatMap((read) => {
    const isThere = ({ record, ...op }: PublishedOp): boolean =>
      (read.isByAction && !STORES.includes(op.type) ? record.ops : [op]).some(
        (one) => history.arrivalOf(read.node, { ...one, record }) < read.index,
      );
    const wouldShow = ({ type, record: { action } }: PublishedOp): boolean => {
      if (action.type === "DeleteLink")
        return history.opsAt(read.hash).some((op) => op.record.hash === action.createLink && isThere(op));
      // A second copy of an entry adds nothing, and neither does a change to a record that is absent.
      if (STORES.includes(type)) return read.found === 0;
      return action.type === "CreateLink" || read.found > 0;
    };
    return opsFor(history, read)
      .filter((op) => op.record.commit.index < read.index && !isThere(op) && wouldShow(op))
      .map((op) => ({ read, op }));
  });
}

/** Whether a payload or an answer holds the hash, as bytes or as text. */
export function mentions(bytes: Uint8Array | undefined, hash: string): boolean {
  const buffer = bytes && Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return (
    buffer !== undefined &&
    (buffer.includes(Buffer.from(hashToBytes(hash as Hash).subarray(3))) || buffer.includes(hash))
  );
}

function isAskedFor({ records }: History, { fn, links }: Read, { type, record }: PublishedOp): boolean {
  if (fn === "get_agent_activity") return type === "RegisterAgentActivity";
  if (!links)
    return (
      STORES.includes(type) ||
      (DELETES.includes(type) ? fn.startsWith("get") : UPDATES.includes(type) && fn === "get_details")
    );
  if (type !== "RegisterAddLink" && type !== "RegisterRemoveLink") return false;
  const link = record.action.type === "DeleteLink" ? records.get(record.action.createLink)?.action : record.action;
  if (link?.type !== "CreateLink") return false;
  const isOfType = links.types.some(
    ({ zomeIndex, linkTypes }) => zomeIndex === link.zomeIndex && (linkTypes?.includes(link.linkType) ?? true),
  );
  const hasTag = links.tagPrefix?.every((byte, place) => link.tag[place] === byte) ?? true;
  return isOfType && hasTag && (links.author ?? link.author) === link.author;
}
