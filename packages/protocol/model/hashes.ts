export type HashKind = "agent" | "entry" | "action" | "dna" | "op" | "wasm" | "external" | "warrant";

/** A Holochain hash in its text form (`uhCkk…`), so that it compares with `===` and keys a Map. */
export type Hash<Kind extends HashKind = HashKind> = string & { readonly __hashKind: Kind };

export type AgentKey = Hash<"agent">;
export type EntryHash = Hash<"entry">;
export type ActionHash = Hash<"action">;
export type DnaHash = Hash<"dna">;
export type OpHash = Hash<"op">;
export type WasmHash = Hash<"wasm">;
export type DhtHash = Hash<"entry" | "action" | "agent">;
export type LinkableHash = Hash<"entry" | "action" | "agent" | "external">;

export interface CellId {
  dna: DnaHash;
  agent: AgentKey;
}

/** Microseconds since 1970. */
export type Timestamp = number;
