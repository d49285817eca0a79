import { entryHashOf, type ActionData, type ActionHash, type CapGrant, type Entry } from "../../protocol/index.js";
import { ConductorError } from "../base/errors.js";
import { hashOfEntry } from "../chain/authored-ops.js";
import type { Cell } from "./cell.js";

export async function grantCapability(cell: Cell, grant: CapGrant): Promise<ActionHash> {
  await cell.initializer.ensure();
  const entry: Entry = { kind: "CapGrant", grant };
  const entryHash = hashOfEntry(cell.chain.codec, entry);
  return write(cell, { type: "Create", entryType: { kind: "CapGrant" }, entryHash }, entry);
}

export async function revokeCapability(cell: Cell, action: ActionHash): Promise<ActionHash> {
  await cell.initializer.ensure();
  const record = cell.chain.records.find(({ signed, entry }) => signed.hash === action && entry?.kind === "CapGrant");
  const deletesEntry = record && entryHashOf(record.signed.action);
  if (!deletesEntry) throw new ConductorError("Other: No cap grant found for action hash");
  return write(cell, { type: "Delete", deletesAction: action, deletesEntry }, null);
}

/** Holochain runs no `post_commit` on what the Admin API writes. */
async function write(cell: Cell, data: ActionData, entry: Entry | null): Promise<ActionHash> {
  const workspace = cell.newWorkspace();
  // Relaxed, since validating takes a turn in which a call may commit.
  workspace.write(data, entry, "relaxed", cell.runtime.env.clock.nowUs());
  if (cell.space.behaviour.validatesAdminGrants) await cell.validate(workspace);
  return cell.commits.now(workspace)[0].hash;
}
