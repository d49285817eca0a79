import type {
  ActionHash,
  AgentKey,
  CallResponse,
  DnaHash,
  LinkableHash,
  LinkQuery,
  Op,
  OpHash,
  Timestamp,
  ValidationStatus,
  ZomeCall,
} from "../protocol/index.js";

/** Names a conductor within its scenario, and stays the same when it restarts. */
export type NodeId = string;

/** Plain data, never changed once sent. */
export interface Message {
  /** Unique in the scenario: the sender, its life and a count. */
  id: string;
  from: NodeId;
  to: NodeId;
  dna: DnaHash;
  body: MessageBody;
}

/** A body with `ops` stays meaningful with any subset of them, so that a rule can act on single ops. */
export type MessageBody =
  | { type: "publish"; ops: Op[] }
  | { type: "gossip-summary"; step: GossipStep }
  | { type: "gossip-ops"; ops: Op[] }
  | { type: "get"; request: string; query: DhtQuery }
  | { type: "get-response"; request: string; ops: Op[]; rejected: OpHash[] }
  | { type: "signal"; fromAgent: AgentKey; toAgent: AgentKey; call: SignedCall }
  | { type: "direct-signal"; fromAgent: AgentKey; toAgent: AgentKey; payload: Uint8Array; capSecret: Uint8Array | null }
  | { type: "call"; request: string; fromAgent: AgentKey; toAgent: AgentKey; call: SignedCall }
  | { type: "call-response"; request: string; response: CallResponse }
  | { type: "receipts"; validators: AgentKey[]; receipts: { op: OpHash; status: ValidationStatus }[] };

export type MessageKind = "publish" | "gossip" | "get" | "signal" | "call" | "receipt";

export const MESSAGE_KINDS: { readonly [Type in MessageBody["type"]]: MessageKind } = {
  publish: "publish",
  "gossip-summary": "gossip",
  "gossip-ops": "gossip",
  get: "get",
  "get-response": "get",
  signal: "signal",
  "direct-signal": "signal",
  call: "call",
  "call-response": "call",
  receipts: "receipt",
};

export interface SignedCall extends ZomeCall {
  /** A conductor takes each nonce of a sender once, and only until the call expires. */
  nonce: Uint8Array;
  expiresAt: Timestamp;
  signature: Uint8Array;
}

/** Asks an authority for the ops that it holds at one basis. */
export type DhtQuery =
  | { about: "record"; basis: ActionHash }
  | { about: "entry"; basis: LinkableHash }
  | { about: "links"; basis: LinkableHash; types: LinkQuery["types"] }
  | { about: "activity"; basis: AgentKey };

/** Two nodes narrow down what they disagree on: all they hold, then sectors, then single ops. An offer is of ops outside the sender's arc. */
export type GossipStep =
  | { phase: "digest" | "agreed"; digest: string }
  | { phase: "sectors"; digests: [sector: number, digest: string][] }
  | { phase: "hashes"; sectors: number[]; hashes: OpHash[] }
  | { phase: "want"; hashes: OpHash[] }
  | { phase: "offer"; hashes: OpHash[] }
  | { phase: "taken"; had: OpHash[]; wanted: OpHash[] };

/** What an agent tells the scenario's directory about itself. A later one replaces an earlier one. */
export interface PeerInfo {
  dna: DnaHash;
  agent: AgentKey;
  node: NodeId;
  /** "partial" is a share of the ring that follows from who else is there. */
  arc: "full" | "partial" | "empty";
  /** False once its cell is disabled or its conductor is known to be down. */
  isOnline: boolean;
  /** It went down with its conductor. Holochain tells nobody of that, so peers find out by asking it. */
  isDown?: boolean;
  /** The same, signed, in the form that the API hands out. */
  agentInfo?: string;
}
