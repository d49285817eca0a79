import type { DhtQuery } from "../../network/index.js";
import {
  asAddress,
  hashKind,
  type ActionHash,
  type ChainOpType,
  type LinkableHash,
  type Op,
  type OpHash,
} from "../../protocol/index.js";
import type { Shard } from "./shard.js";

export interface Answer {
  ops: Op[];
  rejected: OpHash[];
}

const OP_TYPES: { [About in DhtQuery["about"]]: ChainOpType[] } = {
  record: ["StoreRecord", "RegisterDeletedBy", "RegisterUpdatedRecord"],
  entry: ["StoreEntry", "RegisterDeletedEntryAction", "RegisterUpdatedContent"],
  links: ["RegisterAddLink", "RegisterRemoveLink"],
  activity: ["RegisterAgentActivity"],
};

/** An authority tells what it has integrated, and never what it has only fetched or written privately. `unpublished` are own ops that count as integrated. */
export function answerQuery(shard: Shard, query: DhtQuery, unpublished: readonly Op[] = []): Answer {
  const types = query.about === "links" ? query.types : undefined;
  const ops: Op[] = OP_TYPES[query.about].flatMap((type) => shard.integratedByBasis.at(type, query.basis, types));
  for (const op of unpublished) {
    const isAsked = op.type !== "Warrant" && OP_TYPES[query.about].includes(op.type);
    if (isAsked && asAddress(op.basis) === asAddress(query.basis)) ops.push(op);
  }
  const rejected = ops.map((op) => op.hash).filter((hash) => shard.isRejected(hash));
  if (query.about === "activity") ops.push(...shard.warrantsAgainst(query.basis));
  return { ops, rejected };
}

export function queryFor(hash: LinkableHash): DhtQuery {
  return hashKind(hash) === "action" ? { about: "record", basis: hash as ActionHash } : { about: "entry", basis: hash };
}
