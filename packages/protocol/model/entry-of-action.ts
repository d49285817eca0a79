import type { Action } from "./actions.js";
import type { EntryType } from "./entries.js";
import type { ActionHash, EntryHash } from "./hashes.js";
import type { ChainOpType } from "./ops.js";

export function entryTypeOf(action: Action): EntryType | null {
  return action.type === "Create" || action.type === "Update" ? action.entryType : null;
}

export function entryHashOf(action: Action): EntryHash | null {
  return action.type === "Create" || action.type === "Update" ? action.entryHash : null;
}

export function isPrivate(type: EntryType | null): boolean {
  if (type === null) return false;
  return type.kind === "App" ? type.visibility === "Private" : type.kind !== "Agent";
}

export function carriesEntry(type: ChainOpType): boolean {
  return type.startsWith("Store") || type.startsWith("RegisterUpdated");
}

/** The action that this one updates or deletes. */
export function originalOf(action: Action): ActionHash | null {
  if (action.type === "Update") return action.originalAction;
  if (action.type === "Delete") return action.deletesAction;
  return action.type === "DeleteLink" ? action.createLink : null;
}
