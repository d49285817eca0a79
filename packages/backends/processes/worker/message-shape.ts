import * as v from "valibot";
import type { DhtQuery, GossipStep, Message, MessageBody } from "../../../network/index.js";
import type { CallResponse, OpType } from "../../../protocol/index.js";
import { bytes, count, list, number, object, parse, text, variants } from "../../../schema/index.js";
import { fromBody } from "../frames.js";

/** A peer's message, in the shape that the conductor relies on. Whether it is true is for the conductor to judge. */
export function readMessage(frame: Uint8Array): Message {
  const value = fromBody(frame);
  parse(message, value, ({ place, complaint }) => new Error(`message${place && "."}${place} ${complaint}`));
  return value as Message;
}

const hash = v.custom((value) => typeof value === "string" && /^uhC[\w-]{50}$/.test(value), "a hash");
const hashes = list(hash);

const entryType = variants("kind", {
  Agent: {},
  App: { zomeIndex: number, entryIndex: number, visibility: text },
  CapClaim: {},
  CapGrant: {},
});
const migrationTarget = variants("kind", { Dna: { dna: hash }, Agent: { agent: hash } });
const header = { author: hash, timestamp: number, seq: number, prev: v.nullable(hash) };
const action = variants("type", {
  Dna: { ...header, dna: hash },
  AgentValidationPkg: { ...header, membraneProof: v.nullable(bytes) },
  InitZomesComplete: header,
  Create: { ...header, entryType, entryHash: hash },
  Update: { ...header, originalAction: hash, originalEntry: hash, entryType, entryHash: hash },
  Delete: { ...header, deletesAction: hash, deletesEntry: hash },
  CreateLink: { ...header, base: hash, target: hash, zomeIndex: number, linkType: number, tag: bytes },
  DeleteLink: { ...header, base: hash, createLink: hash },
  CloseChain: { ...header, newTarget: v.nullable(migrationTarget) },
  OpenChain: { ...header, prevTarget: migrationTarget, closeHash: hash },
});
const entry = variants("kind", {
  Agent: { agent: hash },
  App: { bytes },
  CapClaim: { claim: object({}) },
  CapGrant: { grant: object({}) },
});

const cited = object({ hash, signature: bytes });
const proof = variants("kind", {
  InvalidChainOp: { action: cited, opType: text, reason: text },
  ChainFork: { actions: list(cited, 2, 2), seq: number },
});
const warrant = object({ author: hash, timestamp: number, warrantee: hash, proof });
const chainOp = { hash, basis: hash, signed: object({ hash, action, signature: bytes }), entry: v.nullable(entry) };
const ops = list(
  variants("type", {
    StoreRecord: chainOp,
    StoreEntry: chainOp,
    RegisterAgentActivity: chainOp,
    RegisterUpdatedContent: chainOp,
    RegisterUpdatedRecord: chainOp,
    RegisterDeletedBy: chainOp,
    RegisterDeletedEntryAction: chainOp,
    RegisterAddLink: chainOp,
    RegisterRemoveLink: chainOp,
    Warrant: { hash, basis: hash, signed: object({ warrant, signature: bytes }) },
  } satisfies Record<OpType, object>),
);

const step = variants("phase", {
  digest: { digest: text },
  agreed: { digest: text },
  sectors: { digests: list(list(v.unknown(), 2, 2)) },
  hashes: { sectors: list(count), hashes },
  want: { hashes },
  offer: { hashes },
  taken: { had: hashes, wanted: hashes },
} satisfies Record<GossipStep["phase"], object>);
const query = variants("about", {
  record: { basis: hash },
  entry: { basis: hash },
  links: { basis: hash, types: list(object({ zomeIndex: number, linkTypes: v.nullable(list(number)) })) },
  activity: { basis: hash },
} satisfies Record<DhtQuery["about"], object>);
const call = object({
  zome: text,
  fn: text,
  capSecret: v.nullable(bytes),
  payload: bytes,
  nonce: bytes,
  expiresAt: v.number(),
  signature: bytes,
});
const agents = { fromAgent: hash, toAgent: hash };
const response = variants("kind", {
  Ok: { payload: bytes },
  AuthenticationFailed: { signature: bytes, provenance: hash },
  Unauthorized: { reason: object({ kind: text }), capSecret: v.nullable(bytes), zome: text, fn: text },
  NetworkError: { message: text },
} satisfies Record<CallResponse["kind"], object>);

const message = object({
  id: text,
  from: text,
  to: text,
  dna: hash,
  body: variants("type", {
    publish: { ops },
    "gossip-summary": { step },
    "gossip-ops": { ops },
    get: { request: text, query },
    "get-response": { request: text, ops, rejected: hashes },
    signal: { ...agents, call },
    "direct-signal": { ...agents, payload: bytes, capSecret: v.nullable(bytes) },
    call: { request: text, ...agents, call },
    "call-response": { request: text, response },
    receipts: { validators: hashes, receipts: list(object({ op: hash, status: text })) },
  } satisfies Record<MessageBody["type"], object>),
});
