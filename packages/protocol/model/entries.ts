import type { AgentKey } from "./hashes.js";

export type Visibility = "Public" | "Private";

export type EntryType =
  | { kind: "Agent" }
  | { kind: "App"; zomeIndex: number; entryIndex: number; visibility: Visibility }
  | { kind: "CapClaim" }
  | { kind: "CapGrant" };

export type Entry =
  | { kind: "Agent"; agent: AgentKey }
  | { kind: "App"; bytes: Uint8Array }
  | { kind: "CapClaim"; claim: CapClaim }
  | { kind: "CapGrant"; grant: CapGrant };

export interface EntryDef {
  name: string;
  visibility: Visibility;
  requiredValidations: number;
  cacheAtAgentActivity: boolean;
}

export interface CapClaim {
  tag: string;
  grantor: AgentKey;
  secret: Uint8Array;
}

export interface CapGrant {
  tag: string;
  access: CapAccess;
  capability: Capability;
}

export type CapAccess =
  | { kind: "unrestricted" }
  | { kind: "transferable"; secret: Uint8Array }
  | { kind: "assigned"; secret: Uint8Array; assignees: AgentKey[] };

export type Capability =
  { kind: "zomeCall"; functions: "all" | [zome: string, fn: string][] } | { kind: "directSignal" };
