import { apiDialectFor, hashToBytes, publicOp, type ChainOp, type DnaHash } from "../../protocol/index.js";
import { authoredOps } from "../chain/authored-ops.js";
import type { HeldOp } from "../dht/shard.js";
import { spaceOf } from "./agent-info.js";
import type { Field } from "./field.js";
import type { Response } from "./frames.js";
import type { ApiState } from "./state.js";

export const STAGE_OF = {
  queued: "validation_limbo",
  waiting: "validation_limbo",
  validated: "integration_limbo",
  integrated: "integrated",
} as const;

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

export function integrationDump(api: ApiState, dna: DnaHash, request: Field): object {
  const { codec } = spaceOf(api, dna);
  const all = heldOps(api, dna);
  const given = request.at("dht_ops_cursor");
  const { page, cursor } = apiDialectFor(codec.line).pagesDumps
    ? pageOf(all, given, readLimit(request))
    : { page: all.slice(given.optional?.integer() ?? 0), cursor: all.length };
  const stages = { validation_limbo: [] as unknown[], integration_limbo: [] as unknown[], integrated: [] as unknown[] };
  for (const { op, state } of page) stages[STAGE_OF[state]].push(codec.wire.dhtOp(op));
  return { ...stages, dht_ops_cursor: cursor };
}

export function dumpOpTimings(api: ApiState, request: Field): Response {
  const all = heldOps(api, request.at("dna_hash").hash("dna"));
  const { page, cursor } = pageOf(all, request.at("cursor"), readLimit(request));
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

export function readLimit(request: Field): number {
  const limit = request.at("limit").optional?.integer(0, 0xffff_ffff) ?? Infinity;
  if (limit === 0) throw new Error("Input parameters are invalid: dump limit must be greater than zero");
  return limit;
}

function pageOf(all: HeldOp[], cursor: Field, limit: number): { page: HeldOp[]; cursor: object | null } {
  const hash = cursor.optional?.at("hash").hash("op");
  const after = cursor.optional?.at("when_received").integer(-Infinity) ?? -Infinity;
  const known = all.findIndex(({ op }) => op.hash === hash);
  const rest = known === -1 ? all.filter(({ receivedAt }) => receivedAt > after) : all.slice(known + 1);
  const page = rest.slice(0, limit);
  const last = page.at(-1);
  return { page, cursor: last ? { when_received: last.receivedAt, hash: hashToBytes(last.op.hash) } : null };
}
