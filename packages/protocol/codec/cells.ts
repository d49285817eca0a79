import { hashToBytes } from "../crypto/hashes.js";
import type { DnaModifiers } from "../model/apps.js";
import type { CallResponse, CallTarget, ZomeCall } from "../model/calls.js";
import type { CellId } from "../model/hashes.js";
import type { ClonedCell, CloneRef, NewClone } from "../model/host-functions.js";
import { bytesAt } from "../msgpack/layout.js";
import { readSecret } from "./grants.js";
import {
  readBytes,
  readChoice,
  readFields,
  readHash,
  readOptional,
  readText,
  readTuple,
  readVariant,
} from "./reading.js";

export function writeCellId({ dna, agent }: CellId): unknown {
  return [hashToBytes(dna), hashToBytes(agent)];
}

export function readCellId(value: unknown): CellId {
  const [dna, agent] = readTuple(value, 2);
  return { dna: readHash(dna, "dna"), agent: readHash(agent, "agent") };
}

export function writeModifiers({ networkSeed, properties }: DnaModifiers): unknown {
  return { network_seed: networkSeed, properties };
}

export function writeClonedCell(clone: ClonedCell): unknown {
  return {
    cell_id: writeCellId(clone.cell),
    clone_id: clone.cloneId,
    original_dna_hash: hashToBytes(clone.originalDna),
    dna_modifiers: writeModifiers(clone.modifiers),
    name: clone.name,
    enabled: clone.isEnabled,
  };
}

export function readCloneRef(ref: unknown): CloneRef {
  const { type, value } = readFields(ref, "a clone's id");
  return readChoice(type, ["clone_id", "dna_hash"]) === "clone_id"
    ? { kind: "cloneId", cloneId: readText(value) }
    : { kind: "dna", dna: readHash(value, "dna") };
}

/** `packed` is the same value before decoding. */
export function readNewClone(value: unknown, packed: Uint8Array): NewClone & { cell: CellId } {
  const input = readFields(value, "a new clone");
  const { network_seed: networkSeed = null, properties = null } = readFields(input.modifiers, "DNA modifiers");
  return {
    cell: readCellId(input.cell_id),
    modifiers: {
      ...(networkSeed !== null && { networkSeed: readText(networkSeed) }),
      ...(properties !== null && { properties: bytesAt(packed, ["modifiers", "properties"])! }),
    },
    membraneProof: readOptional(input.membrane_proof, readBytes),
    name: readOptional(input.name, readText),
  };
}

export function readCall(value: unknown): ZomeCall & { target: CallTarget } {
  const call = readFields(value, "a call");
  return {
    target: readCallTarget(call.target),
    zome: readText(call.zome_name),
    fn: readText(call.fn_name),
    capSecret: readOptional(call.cap_secret, readSecret),
    payload: readBytes(call.payload),
  };
}

export function writeCallResponse(response: CallResponse): unknown {
  switch (response.kind) {
    case "Ok":
      return { Ok: response.payload };
    case "AuthenticationFailed":
      return { AuthenticationFailed: [response.signature, hashToBytes(response.provenance)] };
    case "Unauthorized": {
      const { reason, capSecret, zome, fn } = response;
      return {
        Unauthorized: [reason.kind === "BadNonce" ? { BadNonce: reason.detail } : reason.kind, capSecret, zome, fn],
      };
    }
    case "NetworkError":
      return { NetworkError: response.message };
  }
}

function readCallTarget(value: unknown): CallTarget {
  const [scope, target] = readVariant(value, ["NetworkAgent", "ConductorCell"]);
  if (scope === "NetworkAgent") return { kind: "agent", agent: readHash(target, "agent") };
  const [kind, id] = readVariant(target, ["Local", "OtherCell", "OtherRole"]);
  if (kind === "Local") return { kind: "local" };
  return kind === "OtherCell" ? { kind: "cell", cell: readCellId(id) } : { kind: "role", role: readText(id) };
}
