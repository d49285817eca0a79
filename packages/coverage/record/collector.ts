import { type Coverage, type Deed, messageOf } from "../../conductor/index.js";
import type { WasmHash } from "../../protocol/index.js";
import { type BlockCounts, isPromise, type LineMap, type Zome } from "../../ribosome/index.js";
import { sortExports } from "../../shapes/index.js";
import { realTimeUs } from "../../trace/index.js";
import type { ZomeFacts } from "./format.js";
import { Tally } from "./tally.js";

/** Takes in what conductors report. */
export class Collector implements Coverage {
  readonly tally = new Tally();
  readonly lineMaps = new Map<WasmHash, LineMap>();
  private readonly known = new Set<string>();

  met(...[role, half, { name, code }, load]: Parameters<Coverage["met"]>): void {
    // Two TypeScript zomes can share a hash, and differ in their functions.
    const key = JSON.stringify([role, half, name, code]);
    if (this.known.has(key)) return;
    this.known.add(key);
    const describe = (zome: Zome): void => {
      const facts: ZomeFacts = {
        ...{ role, zome: name, hash: code.hash, language: code.script ? "typescript" : "wasm" },
        ...{ metAtMs: Math.round(realTimeUs() / 1000), fault: null, noLines: null },
        ...{ functions: [], callbacks: [], entryTypes: [], linkTypes: [] },
      };
      try {
        this.fillIn(facts, half, zome.named?.(name) ?? zome);
      } catch (error) {
        // Holochain installs an app with a broken coordinator. Our explanation follows Holochain's words.
        facts.fault = messageOf(error).split("\n").at(-1)!;
      }
      this.tally.zomes.push(facts);
      this.changed();
    };
    const loaded = load();
    // A worker that is stopped while it fetches the code learns of the zome from its next conductor.
    if (isPromise(loaded)) loaded.then(describe, () => this.known.delete(key));
    else describe(loaded);
  }

  did(deed: Deed): void {
    this.tally.addDeed(deed, 1);
    this.changed();
  }

  ran(wasm: WasmHash, counts: BlockCounts): void {
    this.tally.addBlocks(wasm, counts);
    this.changed();
  }

  protected changed(): void {}

  private fillIn(facts: ZomeFacts, half: "integrity" | "coordinator", zome: Zome): void {
    if (half === "integrity") {
      facts.entryTypes = zome.entryDefs.map(({ name }) => name);
      facts.linkTypes = Array.from({ length: zome.linkTypeCount }, (_, index) => zome.linkTypeNames?.[index] ?? null);
    } else {
      const { functions, callbacks } = sortExports(zome.functions);
      facts.functions = functions;
      facts.callbacks = [...callbacks, ...(zome.scheduled ?? [])];
    }
    const map = this.lineMaps.get(facts.hash) ?? zome.lineMap?.();
    if (map && "reason" in map) facts.noLines = map.reason;
    else if (map) this.lineMaps.set(facts.hash, map);
  }
}

/**
 * All that has run in the simulations which were given it as the hook `reach`, for a search that is guided by coverage.
 * It needs no line tables, and `reportOf` takes it as it takes a folder.
 */
export class Reach extends Collector {
  /** Grows when a function, an outcome for a type or a block of WASM is reached for the first time, and only then. */
  get size(): number {
    return this.tally.size;
  }
}

export function together(one: Coverage | undefined, other: Coverage | undefined): Coverage | undefined {
  if (!one || !other) return one ?? other;
  const both = [one, other];
  return {
    met: (...given) => both.forEach((coverage) => coverage.met(...given)),
    did: (deed) => both.forEach((coverage) => coverage.did(deed)),
    ran: (wasm, counts) => both.forEach((coverage) => coverage.ran(wasm, counts)),
  };
}
