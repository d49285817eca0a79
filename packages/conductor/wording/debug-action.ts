import {
  entryTypeOf,
  hashFromBytes,
  hashKind,
  rustBytes,
  type Action,
  type Codec,
  type EntryType,
} from "../../protocol/index.js";
import { debugEntryType, debugTimestamp } from "./rust-debug.js";

type Fields = Record<string, unknown>;

const HASH_TYPES: Record<string, string> = {
  agent: "AgentPubKey",
  action: "ActionHash",
  entry: "EntryHash",
  dna: "DnaHash",
};

/** As Rust's `{:?}` prints it, which follows the fields of the line's wire form. */
export function debugAction(codec: Codec, action: Action): string {
  const struct = (name: string, { type: _, ...fields }: Fields): string => {
    const parts = Object.entries(fields).map(([field, value]) => `${field}: ${debugField(action, field, value)}`);
    return parts.length === 0 ? name : `${name} { ${parts.join(", ")} }`;
  };
  const wire = codec.wire.action(action) as Fields;
  if (!("header" in wire)) return `${action.type}(${struct(action.type, wire)})`;
  const header = struct("ActionHeader", wire.header as Fields).replace(/ActionHash\(.*\)/, "Some($&)");
  return `Action { header: ${header}, data: ${action.type}(${struct(`${action.type}Data`, wire.data as Fields)}) }`;
}

function debugField(action: Action, field: string, value: unknown): string {
  if (value === null) return "None";
  switch (field) {
    case "timestamp":
      return debugTimestamp(action.timestamp);
    case "entry_type":
      return debugEntryType(entryTypeOf(action) as EntryType);
    case "zome_index":
      return `ZomeIndex(${value})`;
    case "link_type":
      return `LinkType(${value})`;
    case "tag":
      return `LinkTag(${rustBytes(value as Uint8Array)})`;
    case "membrane_proof":
      return `Some(${rustBytes(value as Uint8Array)})`;
    case "base_address":
    case "target_address":
      return `AnyLinkableHash(${hashFromBytes(value as Uint8Array, "entry", "action", "external")})`;
    case "weight": {
      const parts = Object.entries(value as Fields).map((part) => part.join(": "));
      return `${entryTypeOf(action) ? "EntryRateWeight" : "RateWeight"} { ${parts.join(", ")} }`;
    }
    case "new_target":
    case "prev_target": {
      const [[kind, hash]] = Object.entries(value as Fields);
      return field === "new_target" ? `Some(${kind}(${debugHash(hash)}))` : `${kind}(${debugHash(hash)})`;
    }
    default:
      return typeof value === "number" ? String(value) : debugHash(value);
  }
}

function debugHash(bytes: unknown): string {
  const hash = hashFromBytes(bytes as Uint8Array, "agent", "action", "entry", "dna");
  return `${HASH_TYPES[hashKind(hash)]}(${hash})`;
}
