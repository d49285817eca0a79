// A folder of coverage holds two kinds of file, both of JSON:
//   counts-<process>.jsonl   one for each process, with a `Batch` on each line. All of them add up.
//   lines-<hash>.json        the `LineMap` of each WASM that has line tables.
// The version must go up when these change, and also when blocks come to be numbered differently.
import type { Deed } from "../../conductor/index.js";
import type { WasmHash } from "../../protocol/index.js";

export const VERSION = 1;
export const COUNTS_FILE = /^counts-.*\.jsonl$/;

export function linesFileOf(hash: WasmHash): string {
  return `lines-${hash}.json`;
}

export function serialised(contents: object): string {
  return `${JSON.stringify({ fermataCoverage: VERSION, ...contents })}\n`;
}

export interface Batch {
  zomes: ZomeFacts[];
  deeds: CountedDeed[];
  /** For each WASM, the number of each block that ran, and then how often. */
  blocks: [WasmHash, number[]][];
}

export type CountedDeed = Deed & { count: number };

/** What a zome has, against which its counts are measured. */
export interface ZomeFacts extends Pick<Deed, "role" | "zome" | "hash"> {
  language: "wasm" | "typescript";
  /** When it was first installed, in milliseconds since 1970. */
  metAtMs: number;
  /** Of a coordinator. */
  functions: string[];
  callbacks: string[];
  /** Of an integrity zome. A link type of WASM has no name. */
  entryTypes: string[];
  linkTypes: (string | null)[];
  /** Why its WASM cannot be run, if it cannot. */
  fault: string | null;
  /** Why its WASM has no `LineMap`, if it has none. */
  noLines: string | null;
}
