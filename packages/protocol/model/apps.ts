import type { WasmHash } from "./hashes.js";

/** A family of Holochain releases that share their wire shapes. */
export type Line = "0.6" | "0.7.0" | "0.7.1";

/** Names a zome's code without holding it. */
export interface ZomeCode {
  hash: WasmHash;
  /** Present for a TypeScript zome: what the library needs in order to find it. */
  script?: { [key: string]: string };
}

export interface ZomeDef {
  name: string;
  code: ZomeCode;
  dependencies: string[];
}

export interface DnaModifiers {
  networkSeed: string;
  /** msgpack */
  properties: Uint8Array;
}

export interface DnaDef {
  name: string;
  line: Line;
  modifiers: DnaModifiers;
  integrity: ZomeDef[];
  coordinators: ZomeDef[];
}

export interface RoleDef {
  name: string;
  provisioning: { strategy: "create" | "clone_only" | "use_existing"; deferred: boolean };
  /** With the modifiers of the app's manifest applied. */
  dna: DnaDef;
  cloneLimit: number;
}

export interface AppDef {
  name: string;
  line: Line;
  allowDeferredMembraneProofs: boolean;
  /** A `use_existing` role that brings no DNA is only in the manifest. */
  roles: RoleDef[];
  /** The app's manifest in msgpack, which the API hands back. */
  manifest: Uint8Array;
}

export interface AppBundle {
  app: AppDef;
  wasm: ReadonlyMap<WasmHash, Uint8Array>;
}
