import { entryHashOf, type ActionData, type ActionHash, type CapGrant, type Entry } from "../../protocol/index.js";
import { ConductorError } from "../errors.js";
import { hashOfEntry } from "../validation/genuine.js";
import { validateWrites } from "../validation/self-validation.js";
import type { Cell } from "./cell.js";
import { commit } from "./commit.js";

export async function grantCapability(cell: Cell, grant: CapGrant): Promise<ActionHash> {
  await cell.initializer.ensure();
  const entry: Entry = { kind: "CapGrant", grant };
  return write(
    cell,
    { type: "Create", entryType: { kind: "CapGrant" }, entryHash: hashOfEntry(cell.codec, entry) },
    entry,
  );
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
  workspace.write(data, entry, "relaxed", cell.conductor.env.clock.nowUs());
  if (cell.space.behaviour.validatesAdminGrants) await validateWrites(cell, workspace);
  return commit(cell, workspace)[0].hash;
}
