import type { WasmHash } from "../../protocol/index.js";
import { compareText } from "./builds.js";
import type { Recording } from "./folder.js";
import { findSource, type Source } from "./sources.js";

export interface FileLines extends Source {
  /** Those that have code, in order. */
  lines: { line: number; count: number }[];
}

/** Turns the counts of blocks into those of lines. A crate that several zomes link has the sum of their counts. */
export class LineCounts {
  private readonly files = new Map<string, { source: Source; counts: Map<number, number> }>();
  private readonly sourcesByWasm = new Map<WasmHash, Source[]>();

  constructor(
    private readonly recording: Recording,
    private readonly root: string,
  ) {}

  /** Gives the WASM's sources. It is counted once, however many roles have it. */
  include(hash: WasmHash): Source[] {
    const map = this.recording.lineMaps.get(hash);
    if (!map || this.sourcesByWasm.has(hash)) return this.sourcesByWasm.get(hash) ?? [];
    const blocks = this.recording.tally.blocks.get(hash);
    const busiest = (copy: number[]): number =>
      copy.reduce((most, block) => Math.max(most, blocks?.countOf(block) ?? 0), 0);
    const byFile = map.files.map(() => new Map<number, number>());
    for (const [file, line, copies] of map.sites) {
      const count = copies.reduce((sum, copy) => sum + busiest(copy), 0);
      byFile[file].set(line, Math.max(count, byFile[file].get(line) ?? 0));
    }
    const sources = map.files.map((file) => findSource(file, this.root));
    for (const [index, source] of sources.entries()) {
      if (!this.files.has(source.path)) this.files.set(source.path, { source, counts: new Map() });
      const { counts } = this.files.get(source.path)!;
      for (const [line, count] of byFile[index]) counts.set(line, count + (counts.get(line) ?? 0));
    }
    this.sourcesByWasm.set(hash, sources);
    return sources;
  }

  all(): FileLines[] {
    return [...this.files.values()]
      .filter(({ counts }) => counts.size > 0)
      .map(({ source, counts }) => ({
        ...source,
        lines: [...counts].sort(([a], [b]) => a - b).map(([line, count]) => ({ line, count })),
      }))
      .sort((a, b) => compareText(a.name, b.name));
  }
}
