import { LINES, pack, unpack, type Line, type ZomeCode } from "../protocol/index.js";
import { boolean, count, list, object, oneOf, orNull, ShapeError, text, type Check } from "../trace/index.js";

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

export interface ScriptSource {
  type: "bytes";
  value: Uint8Array;
}

const MAGIC = Buffer.from("fermata typescript app 1\n");

export function packScriptApp(app: ScriptApp): ScriptSource {
  return { type: "bytes", value: new Uint8Array(Buffer.concat([MAGIC, pack(app)])) };
}

/** Null for anything else, such as a `.happ`. */
export function unpackScriptApp(source: { type: string; value: unknown }): ScriptApp | null {
  const bytes = source.value as Uint8Array;
  if (!ArrayBuffer.isView(bytes) || !MAGIC.equals(bytes.subarray(0, MAGIC.length))) return null;
  try {
    const app = unpack(bytes.subarray(MAGIC.length));
    checkApp(app);
    return app as ScriptApp;
  } catch (error) {
    const cause = `${error instanceof ShapeError ? `app${error.path} ` : ""}${(error as Error).message}`;
    throw new Error(`The TypeScript app is damaged (${cause}). Give what defineZome, defineDna or defineApp returns.`);
  }
}

const binary: Check = (value) => {
  if (!ArrayBuffer.isView(value)) throw new ShapeError("must be bytes");
};

const checkCode = object({
  hash: text,
  script: object({ name: text, module: text, ordinal: text, half: oneOf(["integrity", "coordinator"]) }),
});

const checkDna = object({
  name: orNull(text),
  wasm: orNull(text),
  line: orNull(oneOf(LINES)),
  networkSeed: orNull(text),
  properties: orNull(binary),
  zomes: list(object({ name: text, integrity: checkCode, coordinator: checkCode })),
});

const checkApp = object({
  name: text,
  roles: list(object({ name: text, dna: checkDna, cloneLimit: count, isDeferred: boolean }), 1),
});
