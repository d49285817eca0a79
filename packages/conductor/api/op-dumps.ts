import type * as v from "valibot";
import { apiDialectFor, hashToBytes, publicOp, type ChainOp, type DnaHash } from "../../protocol/index.js";
import { count, object, orNull, whole } from "../../schema/index.js";
import { authoredOps } from "../chain/authored-ops.js";
import type { HeldOp } from "../dht/shard.js";
import { spaceOf } from "./agent-info.js";
import type { ApiRequest } from "./request.js";
import { hash, timestamp } from "./shapes.js";
import type { Response } from "./frames.js";
import type { ApiState } from "./state.js";

export const STAGE_OF = {
  queued: "validation_limbo",
  waiting: "validation_limbo",
  validated: "integration_limbo",
  integrated: "integrated",
} as const;

const opCursor = orNull(object({ hash: hash("op"), when_received: timestamp }));

/** In order of arrival. */
export function heldOps(api: ApiState, dna: DnaHash): HeldOp[] {
  const space = spaceOf(api, dna);
  const held = [...space.shard.held()];
  if (!space.behaviour.dumpsPrivateEntryOps) return held;
  const records = [...space.chains.values()].flatMap((chain) => chain.records);
  const unshared = records.flatMap((record) => authoredOps(space.codec, record).own.filter((op) => !publicOp(op)));
  return [...held, ...unshared.map(keptByItsAuthor)].sort((a, b) => a.receivedAt - b.receivedAt);
}

function keptByItsAuthor(op: ChainOp): HeldOp {
  const at = op.signed.action.timestamp;
  return { op: { ...op, entry: null }, state: "integrated", status: "Valid", receivedAt: at, integratedAt: at };
}

export function integrationDump(api: ApiState, dna: DnaHash, request: ApiRequest): object {
  const { codec } = spaceOf(api, dna);
  const all = heldOps(api, dna);
  const { page, cursor } = apiDialectFor(codec.line).pagesDumps
    ? pageOf(all, request.fields({ dht_ops_cursor: opCursor }).dht_ops_cursor, readLimit(request))
    : { page: all.slice(request.fields({ dht_ops_cursor: orNull(count) }).dht_ops_cursor ?? 0), cursor: all.length };
  const stages = { validation_limbo: [] as unknown[], integration_limbo: [] as unknown[], integrated: [] as unknown[] };
  for (const { op, state } of page) stages[STAGE_OF[state]].push(codec.wire.dhtOp(op));
  return { ...stages, dht_ops_cursor: cursor };
}

export function dumpOpTimings(api: ApiState, request: ApiRequest): Response {
  const given = request.fields({ dna_hash: hash("dna"), cursor: opCursor });
  const { page, cursor } = pageOf(heldOps(api, given.dna_hash), given.cursor, readLimit(request));
  const timings = page.map(({ op, status, receivedAt, integratedAt }) => ({
    op_hash: hashToBytes(op.hash),
    when_received: receivedAt,
    when_integrated: integratedAt,
    abandoned_at: null,
    validation_status: status && (status === "Valid" ? "Accepted" : "Rejected"),
    locally_validated: integratedAt === null ? null : true,
  }));
  return { type: "op_timings_dumped", value: { timings, cursor } };
}

export function readLimit(request: ApiRequest): number {
  const limit = request.fields({ limit: orNull(whole("a whole number below 2^32", 0, 0xffff_ffff)) }).limit ?? Infinity;
  if (limit === 0) throw new Error("Input parameters are invalid: dump limit must be greater than zero");
  return limit;
}

function pageOf(
  all: HeldOp[],
  cursor: v.InferOutput<typeof opCursor>,
  limit: number,
): { page: HeldOp[]; cursor: object | null } {
  const after = cursor?.when_received ?? -Infinity;
  const known = all.findIndex(({ op }) => op.hash === cursor?.hash);
  const rest = known === -1 ? all.filter(({ receivedAt }) => receivedAt > after) : all.slice(known + 1);
  const page = rest.slice(0, limit);
  const last = page.at(-1);
  return { page, cursor: last ? { when_received: last.receivedAt, hash: hashToBytes(last.op.hash) } : null };
}
