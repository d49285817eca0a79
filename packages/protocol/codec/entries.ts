import { hashToBytes } from "../crypto/hashes.js";
import type { Entry, EntryDef, EntryType, Visibility } from "../model/entries.js";
import type { Dialect } from "./dialect.js";
import { readGrant, readSecret, writeAccess } from "./grants.js";
import {
  readBoolean,
  readBytes,
  readChoice,
  readCount,
  readFields,
  readHash,
  readText,
  readVariant,
} from "./reading.js";

export function writeEntry(dialect: Dialect, entry: Entry): unknown {
  return { entry_type: entry.kind, entry: contentOf(dialect, entry) };
}

export function readEntry(value: unknown): Entry {
  const { entry_type: type, entry } = readFields(value, "an entry");
  if (type === "CounterSign")
    throw new TypeError("Fermata does not support countersigning, which is unstable in Holochain");
  const kind = readChoice(type, ["App", "Agent", "CapClaim", "CapGrant"]);
  switch (kind) {
    case "App":
      return { kind, bytes: readBytes(entry) };
    case "Agent":
      return { kind, agent: readHash(entry, "agent") };
    case "CapGrant":
      return { kind, grant: readGrant(entry) };
    case "CapClaim": {
      const { tag, grantor, secret } = readFields(entry, "a claim");
      return { kind, claim: { tag: readText(tag), grantor: readHash(grantor, "agent"), secret: readSecret(secret) } };
    }
  }
}

export function writeEntryType(type: EntryType): unknown {
  if (type.kind !== "App") return type.kind === "Agent" ? "AgentPubKey" : type.kind;
  return { App: { entry_index: type.entryIndex, zome_index: type.zomeIndex, visibility: type.visibility } };
}

export function readEntryType(value: unknown): EntryType {
  const [kind, content] = readVariant(value, ["App", "AgentPubKey", "CapClaim", "CapGrant"]);
  if (kind !== "App") return { kind: kind === "AgentPubKey" ? "Agent" : kind };
  const def = readFields(content, "an app entry type");
  return {
    kind,
    zomeIndex: readCount(def.zome_index),
    entryIndex: readCount(def.entry_index),
    visibility: readVisibility(def.visibility),
  };
}

/** `create` names a type in two parts. */
export function readEntryLocation(location: unknown, visibility: unknown): EntryType {
  const [kind, content] = readVariant(location, ["App", "CapClaim", "CapGrant"]);
  if (kind !== "App") return { kind };
  const def = readFields(content, "an entry's location");
  return {
    kind,
    zomeIndex: readCount(def.zome_index),
    entryIndex: readCount(def.entry_def_index),
    visibility: readVisibility(visibility),
  };
}

export function writeEntryDef(def: EntryDef): unknown {
  return {
    id: { App: def.name },
    visibility: def.visibility,
    required_validations: def.requiredValidations,
    cache_at_agent_activity: def.cacheAtAgentActivity,
  };
}

export function readEntryDef(value: unknown): EntryDef {
  const def = readFields(value, "an entry definition");
  const [kind, name] = readVariant(def.id, ["App", "CapClaim", "CapGrant"]);
  return {
    name: kind === "App" ? readText(name) : kind,
    visibility: readVisibility(def.visibility),
    requiredValidations: readCount(def.required_validations),
    cacheAtAgentActivity: readBoolean(def.cache_at_agent_activity),
  };
}

function readVisibility(value: unknown): Visibility {
  return readChoice(value, ["Public", "Private"]);
}

function contentOf(dialect: Dialect, entry: Entry): unknown {
  switch (entry.kind) {
    case "App":
      return entry.bytes;
    case "Agent":
      return hashToBytes(entry.agent);
    case "CapGrant":
      return dialect.grant(entry.grant, writeAccess(entry.grant.access));
    case "CapClaim":
      return { tag: entry.claim.tag, grantor: hashToBytes(entry.claim.grantor), secret: entry.claim.secret };
  }
}
