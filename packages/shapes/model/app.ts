import type { Shape } from "./shape.js";

/** Raise it whenever a stored shape would be read differently. */
export const SHAPES_VERSION = 1;

export interface AppShapes {
  name: string;
  roles: RoleShapes[];
}

export interface RoleShapes {
  name: string;
  /** Both in the order of the DNA's manifest. */
  integrity: IntegrityShapes[];
  coordinators: CoordinatorShapes[];
}

export interface IntegrityShapes {
  name: string;
  entryTypes: { name: string; shape: Shape }[];
}

export interface CoordinatorShapes {
  name: string;
  functions: Signature[];
  /** Known only from traces. */
  signal?: Shape;
  /** Why none of its inputs could be learned, as a sentence. */
  problem?: string;
}

export interface Signature {
  name: string;
  input: Shape;
  result: Shape;
  /** The result's type in Rust, without paths: `Option<Record>`. */
  rustResult?: string;
}

const CALLBACKS = ["init", "post_commit", "recv_remote_signal"];
/** Exported by the compiler and the HDK, or by an integrity crate that the coordinator links. */
const NOT_THE_AUTHORS = /^(__|(memory|entry_defs|validate|genesis_self_check(_\d)?)$)/;

/** Divides a coordinator's exports into those that clients call and those that the conductor calls. */
export function sortExports(exported: readonly string[]): { functions: string[]; callbacks: string[] } {
  const own = exported.filter((fn) => !NOT_THE_AUTHORS.test(fn));
  return {
    functions: own.filter((fn) => !CALLBACKS.includes(fn)),
    callbacks: own.filter((fn) => CALLBACKS.includes(fn)),
  };
}
