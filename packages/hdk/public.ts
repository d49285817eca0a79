export type { Hdi, Joining, Ruling } from "./api/hdi.js";
export type { Hdk } from "./api/hdk.js";
export type {
  Action,
  AgentActivity,
  EntryDetails,
  Link,
  LinkDetails,
  PresentRecord,
  RecordDetails,
  RecordEntry,
  SignedAction,
  ZomeRecord,
} from "./api/records.js";
export { type AppDefinition, type AppSpec, defineApp } from "./define/app.js";
export type { Calls } from "./define/calls.js";
export { defineDna, type DnaDefinition, type DnaSpec } from "./define/dna.js";
export type { Access, EntrySpec, LinkSpec, ZomeSpec } from "./api/spec.js";
export { defineZome, type ZomeDefinition } from "./define/zome.js";
export * from "./base/hashes.js";
export { Anchor } from "./patterns/anchor.js";
export { type BucketId, type BucketSet, bucketSet } from "./patterns/bucket-set.js";
export { commitOnce } from "./patterns/commit-once.js";
export { getLatest, queryLatest } from "./patterns/latest.js";
export { Path, type TypedPath } from "./patterns/path.js";
export { type Shape, unchecked } from "./base/shapes.js";
