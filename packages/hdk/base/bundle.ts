import * as v from "valibot";
import { LINES, pack, unpack, type Line, type ZomeCode } from "../../protocol/index.js";
import { bytes, count, flag, list, object, oneOf, parse, text } from "../../schema/index.js";

/** A TypeScript app as it travels through the Admin API, in place of a `.happ`. It names code and holds none. */
export interface ScriptApp {
  name: string;
  roles: { name: string; dna: ScriptDna; cloneLimit: number; isDeferred: boolean }[];
}

export interface ScriptDna {
  /** Null for a built DNA that is taken as it is. */
  name: string | null;
  /** The path of a built DNA, whose zomes come first. */
  wasm: string | null;
  line: Line | null;
  networkSeed: string | null;
  properties: Uint8Array | null;
  zomes: { name: string; integrity: ZomeCode; coordinator: ZomeCode }[];
}

/** A `ZomeCode`'s `script`. */
export type Script = {
  name: string;
  /** A URL; empty for an inline zome. */
  module: string;
  /** How many zomes of this name and module were defined before it, which tells twins apart. */
  ordinal: string;
  half: "integrity" | "coordinator";
};

/** A TypeScript app in the form in which the Admin API takes a bundle. */
export interface ScriptSource {
  /** Tells it from a bundle's path. */
  type: "bytes";
  /** The bundle's bytes. */
  value: Uint8Array;
}

const MAGIC = Buffer.from("fermata typescript app 1\n");

export function packScriptApp(app: ScriptApp): ScriptSource {
  return { type: "bytes", value: new Uint8Array(Buffer.concat([MAGIC, pack(app)])) };
}

/** Null for anything else, such as a `.happ`. */
export function unpackScriptApp(source: { type: string; value: unknown }): ScriptApp | null {
  const packed = source.value;
  if (!v.is(bytes, packed) || !MAGIC.equals(packed.subarray(0, MAGIC.length))) return null;
  try {
    const app = unpack(packed.subarray(MAGIC.length));
    parse(scriptApp, app, ({ place, complaint }) => new Error(`app${place && "."}${place} ${complaint}`));
    return app as ScriptApp;
  } catch (error) {
    const cause = (error as Error).message;
    throw new Error(`The TypeScript app is damaged (${cause}). Give what defineZome, defineDna or defineApp returns.`);
  }
}

const zomeCode = object({
  hash: text,
  script: object({ name: text, module: text, ordinal: text, half: oneOf(["integrity", "coordinator"]) }),
});

const scriptDna = object({
  name: v.nullable(text),
  wasm: v.nullable(text),
  line: v.nullable(oneOf(LINES)),
  networkSeed: v.nullable(text),
  properties: v.nullable(bytes),
  zomes: list(object({ name: text, integrity: zomeCode, coordinator: zomeCode })),
});

const scriptApp = object({
  name: text,
  roles: list(object({ name: text, dna: scriptDna, cloneLimit: count, isDeferred: flag }), 1),
});
