import {
  entryHashOf,
  entryTypeOf,
  isPrivate,
  type ActionHash,
  type ChainRecord,
  type Details,
  type EntryHash,
  type SignedAction,
} from "../../protocol/index.js";
import type { LocalView } from "./local-view.js";

export function liveRecord(view: LocalView, hash: ActionHash): ChainRecord | null {
  const signed = view.behaviour.readsByAction ? wholeAction(view, hash) : view.validActions("StoreRecord", hash)[0];
  if (!signed || view.validActions("RegisterDeletedBy", hash).length > 0) return null;
  return view.record(signed);
}

/** Most ops bring an action without its entry. */
function wholeAction(view: LocalView, hash: ActionHash): SignedAction | undefined {
  const signed = view.action(hash);
  const entryHash = signed && entryHashOf(signed.action);
  return entryHash && !isPrivate(entryTypeOf(signed.action)) && !view.entry(entryHash) ? undefined : signed;
}

/** The reader's own live action, if there is one. Holochain then picks any; we pick the oldest. */
export function liveEntry(view: LocalView, hash: EntryHash): ChainRecord | null {
  const deleted = deletedBy(view.validActions("RegisterDeletedEntryAction", hash));
  const live = view.validActions("StoreEntry", hash).filter((signed) => !deleted.has(signed.hash));
  const chosen = live.find((signed) => view.isOwn(signed)) ?? oldestFirst(live)[0];
  return chosen ? view.record(chosen) : null;
}

export function recordDetails(view: LocalView, hash: ActionHash): Extract<Details, { kind: "Record" }> | null {
  const [op] = view.ops("StoreRecord", hash);
  if (!op) return null;
  return {
    kind: "Record",
    record: view.record(op.signed),
    status: view.shard.isRejected(op.hash) ? "Rejected" : "Valid",
    deletes: oldestFirst(view.actions("RegisterDeletedBy", hash)),
    updates: oldestFirst(view.actions("RegisterUpdatedRecord", hash)),
  };
}

export function entryDetails(view: LocalView, hash: EntryHash): Details | null {
  const stored = view.actions("StoreEntry", hash);
  const entry = view.entry(hash);
  if (!entry || (stored.length === 0 && !view.behaviour.readsByAction)) return null;
  const actions = oldestFirst(view.validActions("StoreEntry", hash));
  const valid = new Set(actions);
  const deletes = oldestFirst(view.actions("RegisterDeletedEntryAction", hash));
  const deleted = deletedBy(deletes);
  return {
    kind: "Entry",
    entry,
    actions,
    rejectedActions: oldestFirst(stored.filter((signed) => !valid.has(signed))),
    deletes: view.behaviour.listsRepeatedDeletes ? deletes : [...deleted.values()],
    updates: oldestFirst(
      view
        .actions("RegisterUpdatedContent", hash)
        .filter((signed) => view.behaviour.listsPrivateUpdates || view.maySee(signed)),
    ),
    isLive: actions.some((signed) => !deleted.has(signed.hash)),
  };
}

/** Ties go by hash, so that every node gives the same order whatever order it learned things in. */
export function oldestFirst<Signed extends SignedAction>(actions: Signed[]): Signed[] {
  return actions.sort((a, b) => a.action.timestamp - b.action.timestamp || (a.hash < b.hash ? -1 : 1));
}

/** One delete for each deleted action. */
function deletedBy(deletes: SignedAction[]): Map<ActionHash, SignedAction> {
  const deleted = new Map<ActionHash, SignedAction>();
  for (const signed of deletes) if (signed.action.type === "Delete") deleted.set(signed.action.deletesAction, signed);
  return deleted;
}
