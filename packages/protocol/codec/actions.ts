import { asAddress, hashToBytes } from "../crypto/hashes.js";
import type { ActionData, MigrationTarget } from "../model/actions.js";
import { writeEntryType } from "./entries.js";
import { readHash, readVariant } from "./reading.js";

/** Appends the fields of the action's type, in the order that its hash depends on. */
export function addActionData(fields: Record<string, unknown>, data: ActionData): Record<string, unknown> {
  switch (data.type) {
    case "AgentValidationPkg":
      fields.membrane_proof = data.membraneProof;
      break;
    case "Create":
    case "Update":
      if (data.type === "Update") {
        fields.original_action_address = hashToBytes(data.originalAction);
        fields.original_entry_address = hashToBytes(data.originalEntry);
      }
      fields.entry_type = writeEntryType(data.entryType);
      fields.entry_hash = hashToBytes(data.entryHash);
      break;
    case "Delete":
      fields.deletes_address = hashToBytes(data.deletesAction);
      fields.deletes_entry_address = hashToBytes(data.deletesEntry);
      break;
    case "CreateLink":
      fields.base_address = hashToBytes(asAddress(data.base));
      fields.target_address = hashToBytes(asAddress(data.target));
      fields.zome_index = data.zomeIndex;
      fields.link_type = data.linkType;
      fields.tag = data.tag;
      break;
    case "DeleteLink":
      fields.base_address = hashToBytes(asAddress(data.base));
      fields.link_add_address = hashToBytes(data.createLink);
      break;
    case "CloseChain":
      fields.new_target = data.newTarget && writeMigrationTarget(data.newTarget);
      break;
    case "OpenChain":
      fields.prev_target = writeMigrationTarget(data.prevTarget);
      fields.close_hash = hashToBytes(data.closeHash);
      break;
  }
  return fields;
}

export function readMigrationTarget(value: unknown): MigrationTarget {
  const [kind, hash] = readVariant(value, ["Dna", "Agent"]);
  return kind === "Dna" ? { kind, dna: readHash(hash, "dna") } : { kind, agent: readHash(hash, "agent") };
}

function writeMigrationTarget(target: MigrationTarget): unknown {
  return target.kind === "Dna" ? { Dna: hashToBytes(target.dna) } : { Agent: hashToBytes(target.agent) };
}
