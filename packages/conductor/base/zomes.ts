import {
  codecFor,
  type Codec,
  type DnaDef,
  type DnaHash,
  type EntryDef,
  type EntryType,
  type WasmHash,
  type ZomeDef,
  type ZomeInfo,
} from "../../protocol/index.js";
import { HostError, type Zome } from "../../ribosome/index.js";
import type { Library } from "./environment.js";
import { ConductorError } from "./errors.js";

export interface LoadedZome {
  name: string;
  /** Its place in the DNA, integrity zomes first. */
  index: number;
  /** Null for a coordinator that was added since the conductor started. */
  dependencies: string[] | null;
  hash: WasmHash;
  code: Zome;
}

/** A DNA with its zomes' code at hand. */
export class Zomes {
  readonly integrity: LoadedZome[];
  readonly coordinators: LoadedZome[];
  readonly codec: Codec;
  /** Equal for two DNAs that a validator cannot tell apart. */
  readonly identity: string;
  private readonly infos: ZomeInfo[] = [];

  static async load(library: Library, def: DnaDef, hash: DnaHash = codecFor(def.line).hashDna(def)): Promise<Zomes> {
    const load = async ({ name, code, dependencies }: ZomeDef, index: number): Promise<LoadedZome> => {
      const loaded = await library.load(code, def.line);
      return { name, index, dependencies, hash: code.hash, code: loaded.named?.(name) ?? loaded };
    };
    return new Zomes(def, hash, await Promise.all([...def.integrity, ...def.coordinators].map(load)));
  }

  private constructor(
    readonly def: DnaDef,
    readonly hash: DnaHash,
    readonly all: LoadedZome[],
  ) {
    this.integrity = all.slice(0, def.integrity.length);
    this.coordinators = all.slice(def.integrity.length);
    this.codec = codecFor(def.line);
    this.identity = `${hash} ${def.name}`;
  }

  /** Holochain works out dependencies when it starts a cell, and not again when its coordinators are updated. */
  withDependenciesOf(earlier: Zomes): Zomes {
    const dependenciesOf = ({ name }: LoadedZome): string[] | null =>
      earlier.all.find((zome) => zome.name === name)?.dependencies ?? null;
    return new Zomes(
      this.def,
      this.hash,
      this.all.map((zome) => ({ ...zome, dependencies: dependenciesOf(zome) })),
    );
  }

  named(name: string): LoadedZome {
    const zome = this.all.find((one) => one.name === name);
    if (zome) return zome;
    throw new ConductorError(
      `ZomeError: Zome not found: Zome '${name}' not found`,
      `The DNA ${this.def.name} has these zomes: ${this.all.map((one) => one.name).join(", ")}.`,
    );
  }

  entryDef(type: EntryType): EntryDef | undefined {
    return type.kind === "App" ? this.integrity[type.zomeIndex]?.code.entryDefs[type.entryIndex] : undefined;
  }

  /** Remembered, because the HDK asks for it before nearly every typed read and write. */
  infoOf(zome: LoadedZome): ZomeInfo {
    return (this.infos[zome.index] ??= this.describe(zome));
  }

  private describe(zome: LoadedZome): ZomeInfo {
    if (!zome.dependencies) throw new HostError(`Missing dependencies for zome ${zome.name}`);
    const dependencies = zome.dependencies.map((name) => this.named(name));
    const inScope = this.integrity.includes(zome) ? [zome, ...dependencies] : dependencies;
    return {
      name: zome.name,
      index: zome.index,
      entryDefs: inScope.flatMap(({ code }) => code.entryDefs),
      functions: listedFunctions(zome),
      scope: inScope.map(({ index, code }) => ({
        zomeIndex: index,
        entryTypeCount: code.entryDefs.length,
        linkTypeCount: code.linkTypeCount,
      })),
    };
  }
}

/** Holochain lists all that a WASM module exports, and that includes what its own metering has added. */
function listedFunctions({ code: { functions } }: LoadedZome): string[] {
  if (!functions.includes("memory")) return [...functions];
  return [...functions, "wasmer_metering_points_exhausted", "wasmer_metering_remaining_points"].sort();
}
