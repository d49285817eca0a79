import { hashOf, hashToBytes, retypeHash } from "../crypto/hashes.js";
import type { Action } from "../model/actions.js";
import type { DnaDef, Line } from "../model/apps.js";
import type { Entry } from "../model/entries.js";
import type { AgentKey, DnaHash, EntryHash, OpHash } from "../model/hashes.js";
import type { ChainOpType, OpType, Warrant } from "../model/ops.js";
import { pack, packBriefly } from "../msgpack/pack.js";
import type { Dialect, Wire } from "./dialect.js";
import { type GuestCodec, guestCodecOf } from "./guest.js";
import { LINE_0_6 } from "./line-0.6.js";
import { LINE_0_7_0, LINE_0_7_1 } from "./line-0.7.js";
import { packedActionsOf } from "./packed-actions.js";
import { wireOf } from "./wire.js";

/** The model as one line of Holochain hashes, signs and sends it. */
export interface Codec {
  line: Line;
  hasStrictAppManifest: boolean;
  wire: Wire;
  guest: GuestCodec;
  /** What is hashed and signed. The bytes are shared, and must not be changed. */
  actionBytes(action: Action): Uint8Array;
  hashEntry(entry: Entry): EntryHash;
  /** What counts towards Holochain's limit, which holds for app entries alone. */
  entrySize(entry: Entry): number;
  hashDna(dna: DnaDef): DnaHash;
  hashOp(type: ChainOpType, action: Action): OpHash;
  /** What a warrant's author signs. */
  warrantBytes(warrant: Warrant): Uint8Array;
  /** The author, except that in 0.6 the key to which a chain migrates signs its closing. */
  signerOf(action: Action): AgentKey;
  opTypeName(type: OpType): string;
}

const DIALECTS: Record<Line, Dialect> = { "0.6": LINE_0_6, "0.7.0": LINE_0_7_0, "0.7.1": LINE_0_7_1 };
const codecs = new Map<Line, Codec>();

export const LINES = Object.keys(DIALECTS) as readonly Line[];

export function codecFor(line: Line): Codec {
  let codec = codecs.get(line);
  if (codec === undefined) {
    if (!LINES.includes(line)) {
      throw new TypeError(`Unknown Holochain line ${JSON.stringify(line)}. Fermata runs ${LINES.join(", ")}.`);
    }
    codecs.set(line, (codec = codecOf(DIALECTS[line])));
  }
  return codec;
}

function codecOf(dialect: Dialect): Codec {
  const wire = wireOf(dialect);
  const packed = packedActionsOf(dialect);
  return {
    line: dialect.line,
    hasStrictAppManifest: dialect.hasStrictAppManifest,
    wire,
    guest: guestCodecOf(dialect, wireOf(dialect, packed)),
    actionBytes: (action) => packed.action(action).bytes,
    hashEntry: (entry) =>
      entry.kind === "Agent" ? retypeHash(entry.agent, "entry") : hashOf("entry", packBriefly(wire.entry(entry))),
    entrySize: (entry) => (entry.kind === "App" ? entry.bytes.length : 0),
    hashDna({ modifiers, integrity }) {
      const zomes = integrity.map(({ name, code, dependencies }) => [
        name,
        dialect.zomeDef({ wasm_hash: hashToBytes(code.hash), dependencies }),
      ]);
      return hashOf("dna", pack({ modifiers: wire.modifiers(modifiers), integrity_zomes: zomes }));
    },
    hashOp: packed.hashOp,
    warrantBytes: (warrant) => pack(wire.warrant(warrant)),
    signerOf: dialect.signerOf,
    opTypeName: (type) => (type === "Warrant" ? "ChainIntegrityWarrant" : dialect.opTypeName(type)),
  };
}
