export type * from "./model/actions.js";
export type * from "./model/apps.js";
export type * from "./model/calls.js";
export type * from "./model/entries.js";
export type * from "./model/hashes.js";
export type * from "./model/host-functions.js";
export type * from "./model/ops.js";
export type * from "./model/queries.js";
