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
import { type Arrange, oldestFirst } from "./list-order.js";
import type { LocalView } from "./local-view.js";

export function liveRecord(view: LocalView, hash: ActionHash): ChainRecord | null {
  const signed = view.behaviour.readsByAction ? wholeAction(view, hash) : view.validActions("StoreRecord", hash)[0];
  if (!signed || view.validActions("RegisterDeletedBy", hash).length > 0) return null;
  return view.record(signed);
}

/** The action, once any public entry of it is here too. Most ops bring an action without its entry. */
function wholeAction(view: LocalView, hash: ActionHash): SignedAction | undefined {
  const signed = view.action(hash);
  const entryHash = signed && entryHashOf(signed.action);
  return entryHash && !isPrivate(entryTypeOf(signed.action)) && !view.entry(entryHash) ? undefined : signed;
}

/** One of the reader's own live actions if it has any, and otherwise one of the others'. */
export function liveEntry(view: LocalView, hash: EntryHash, arrange: Arrange): ChainRecord | null {
  const deleted = deletedBy(view.validActions("RegisterDeletedEntryAction", hash));
  const live = view.validActions("StoreEntry", hash).filter((signed) => !deleted.has(signed.hash));
  const own = live.filter((signed) => view.isOwn(signed));
  const [chosen] = arranged(view, own.length > 0 ? own : live, arrange);
  return chosen ? view.record(chosen) : null;
}

export type HeldRecord = Pick<Extract<Details, { kind: "Record" }>, "record" | "status">;

/** Its details without its deletes and updates, of which there may be thousands. */
export function heldRecord(view: LocalView, hash: ActionHash): HeldRecord | null {
  const [op] = view.ops("StoreRecord", hash);
  return op ? { record: view.record(op.signed), status: view.shard.isRejected(op.hash) ? "Rejected" : "Valid" } : null;
}

export function recordDetails(view: LocalView, hash: ActionHash, arrange: Arrange): Details | null {
  const held = heldRecord(view, hash);
  if (!held) return null;
  return {
    kind: "Record",
    ...held,
    deletes: arranged(view, view.actions("RegisterDeletedBy", hash), arrange),
    updates: arranged(view, view.actions("RegisterUpdatedRecord", hash), arrange),
  };
}

export function entryDetails(view: LocalView, hash: EntryHash, arrange: Arrange): Details | null {
  const stored = view.actions("StoreEntry", hash);
  const entry = view.entry(hash);
  if (!entry || (stored.length === 0 && !view.behaviour.readsByAction)) return null;
  const listed = (list: SignedAction[]): SignedAction[] => arranged(view, list, arrange);
  const actions = listed(view.validActions("StoreEntry", hash));
  const valid = new Set(actions);
  const deletes = listed(view.actions("RegisterDeletedEntryAction", hash));
  const deleted = deletedBy(deletes);
  return {
    kind: "Entry",
    entry,
    actions,
    rejectedActions: listed(stored.filter((signed) => !valid.has(signed))),
    deletes: view.behaviour.listsRepeatedDeletes ? deletes : [...deleted.values()],
    updates: listed(
      view
        .actions("RegisterUpdatedContent", hash)
        .filter((signed) => view.behaviour.listsPrivateUpdates || view.maySee(signed)),
    ),
    isLive: actions.some((signed) => !deleted.has(signed.hash)),
  };
}

/** Where the order is that of the stored hashes, what the call itself has written comes after what is stored. */
export function arranged<Signed extends SignedAction>(view: LocalView, actions: Signed[], arrange: Arrange): Signed[] {
  const all = arrange(oldestFirst(actions), ({ hash }) => hash);
  if (all.length < 2 || view.behaviour.listOrder === "read order") return all;
  const isUncommitted = ({ hash }: Signed): boolean => view.isBeingWritten(hash);
  return [...all.filter((signed) => !isUncommitted(signed)), ...oldestFirst(all.filter(isUncommitted))];
}

/** One delete for each deleted action. */
function deletedBy(deletes: SignedAction[]): Map<ActionHash, SignedAction> {
  const deleted = new Map<ActionHash, SignedAction>();
  for (const signed of deletes) if (signed.action.type === "Delete") deleted.set(signed.action.deletesAction, signed);
  return deleted;
}
