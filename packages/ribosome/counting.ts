import type { SourceFile } from "./dwarf/own-files.js";
import type { NoLines } from "./dwarf/own-lines.js";

/**
 * Which of a WASM zome's blocks count how often they run. A block is code that runs whole or not at all.
 * "lines" takes those of the author's own Rust, and so none without line tables. "blocks" takes all that there are.
 */
export type Counting = "lines" | "blocks";

/** For each block that ran, its number and then how often. */
export type BlockCounts = Uint32Array;

/** How to get from the counts of blocks to those of lines. It is the same for both ways of counting. */
export interface LineMap {
  files: SourceFile[];
  /** The blocks that matter to it are numbered below this. */
  blockCount: number;
  /**
   * One for each column at which the compiler has placed code, with the blocks of each compiled copy of that code.
   * A copy has run as often as its busiest block, a site as all its copies together, and a line as its busiest site.
   */
  sites: [file: number, line: number, copies: number[][]][];
}

export type { NoLines, SourceFile };
