import { compareHashes, hashToBytes } from "../crypto/hashes.js";
import type { Capability, CapAccess, CapGrant } from "../model/entries.js";
import { readChoice, readFields, readFixedBytes, readHash, readList, readText, readTuple } from "./reading.js";

/** Takes every line's shape: `{ access, functions }`, `{ constraint, capability }` and `{ constraint, grant }`. */
export function readGrant(value: unknown): CapGrant {
  const { tag, access, constraint, capability, grant } = readFields(value, "a capability grant");
  return {
    tag: readText(tag),
    access: readAccess(constraint ?? access),
    capability: capability === undefined ? readZomeCall(grant ?? value) : readCapability(capability),
  };
}

export function readSecret(value: unknown): Uint8Array {
  return readFixedBytes(value, 64);
}

export function writeAccess(access: CapAccess): unknown {
  if (access.kind === "unrestricted") return { type: access.kind };
  const { kind: type, secret } = access;
  return { type, value: type === "assigned" ? { secret, assignees: writeAssignees(access) } : { secret } };
}

/** As the Admin API lists it: without the secret. */
export function writeAccessInfo(access: CapAccess): unknown {
  return { access_type: access.kind, assignees: writeAssignees(access) };
}

/** Up to 0.7.0 a grant is for zome calls alone. */
export function writeZomeCallGrant({ tag, capability }: CapGrant, access: unknown): unknown {
  if (capability.kind !== "zomeCall") throw new TypeError("A grant for direct signals needs Holochain 0.7.1 or later");
  return { tag, access, functions: writeFunctions(capability.functions) };
}

export function writeCapabilityGrant({ tag, capability }: CapGrant, constraint: unknown): unknown {
  if (capability.kind === "directSignal") return { tag, constraint, capability: { type: "direct_signal" } };
  const value = { functions: writeFunctions(capability.functions) };
  return { tag, constraint, capability: { type: "zome_call", value } };
}

function writeFunctions(functions: "all" | [string, string][]): unknown {
  return functions === "all" ? { type: "all" } : { type: "listed", value: functions };
}

function writeAssignees(access: CapAccess): Uint8Array[] | null {
  return access.kind === "assigned" ? [...new Set(access.assignees)].sort(compareHashes).map(hashToBytes) : null;
}

function readAccess(access: unknown): CapAccess {
  const { type, value } = readFields(access, "a grant's access or constraint");
  const kind = readChoice(type, ["unrestricted", "transferable", "assigned"]);
  if (kind === "unrestricted") return { kind };
  const { secret, assignees } = readFields(value, "a grant's secret");
  if (kind === "transferable") return { kind, secret: readSecret(secret) };
  const agents = new Set(readList(assignees, (agent) => readHash(agent, "agent")));
  return { kind, secret: readSecret(secret), assignees: [...agents].sort(compareHashes) };
}

function readCapability(capability: unknown): Capability {
  const { type, value } = readFields(capability, "a capability");
  return readChoice(type, ["zome_call", "direct_signal"]) === "zome_call"
    ? readZomeCall(value)
    : { kind: "directSignal" };
}

function readZomeCall(grant: unknown): Capability {
  const { type, value } = readFields(readFields(grant, "a grant for zome calls").functions, "the granted functions");
  if (readChoice(type, ["all", "listed"]) === "all") return { kind: "zomeCall", functions: "all" };
  const listed = readList(value, (pair) => readTuple(pair, 2).map(readText) as [string, string]);
  return { kind: "zomeCall", functions: [...new Map(listed.map((pair) => [JSON.stringify(pair), pair])).values()] };
}
