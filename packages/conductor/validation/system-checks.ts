import {
  entryTypeOf,
  isPrivate,
  originalOf,
  type Action,
  type ActionHash,
  type ActionOf,
  type ChainOp,
  type ChainRecord,
  type SignedAction,
  type Verdict,
} from "../../protocol/index.js";
import { isSameEntryType } from "../chain/chain-query.js";
import { hasFittingEntry } from "../dht/genuine.js";
import type { Member } from "../dht/member.js";
import { debugAction } from "../wording/debug-action.js";
import { debugEntryType, debugTimestamp } from "../wording/rust-debug.js";
import { invalid, VALID, waitFor } from "./verdicts.js";

const MAX_ENTRY_BYTES = 4_000_000;
const MAX_TAG_BYTES = 1000;

/** A check gives null if it has no objection. */
type Fault = Verdict | null;

export interface Context extends Pick<Member, "codec" | "dna" | "behaviour"> {
  /** A dependency counts once its action is at hand, even in an op that is in limbo or was rejected. */
  action(hash: ActionHash): SignedAction | undefined;
}

/**
 * The rules that hold in every DNA, as a peer applies them: each type of op has its own share. Only the activity op
 * is compared with the previous action, so a peer can hold a record without those that came before it.
 */
export function checkOp(op: ChainOp, context: Context): Verdict {
  return checkVisibility(op, context) ?? checkShare(op, context) ?? VALID;
}

/** The same rules as an author applies them, to a whole record at once. */
export function checkRecord(record: ChainRecord, context: Context): Verdict {
  const { signed } = record;
  const fault =
    checkPredecessor(signed, context, context.behaviour.checksCloseAtAuthor) ??
    checkEntry(record, context) ??
    checkReference(signed.action, context);
  return fault ?? VALID;
}

function checkShare(op: ChainOp, context: Context): Fault {
  const { signed } = op;
  if (op.type === "RegisterAgentActivity") {
    return checkPlace(signed, context) ?? checkDna(signed.action, context) ?? checkPredecessor(signed, context, true);
  }
  if (op.type !== "StoreRecord" && op.type !== "StoreEntry") {
    return checkReference(signed.action, context) ?? checkEntry(op, context);
  }
  const isUpdateWithEntry = signed.action.type === "Update" && op.entry !== null;
  return (
    checkPlace(signed, context) ??
    checkEntry(op, context) ??
    (isUpdateWithEntry ? checkReference(signed.action, context) : null)
  );
}

/** For an op that has left its author: a public entry must be there, and a private one must not. */
function checkVisibility({ type, signed: { action }, entry }: ChainOp, { codec }: Context): Fault {
  const entryType = entryTypeOf(action);
  if (entryType === null) return null;
  if (isPrivate(entryType)) {
    const isLeak = entry !== null || type === "StoreEntry";
    return isLeak ? invalid("Private entry data should never be included in any op other than StoreEntry.") : null;
  }
  if (entry || type === "RegisterAgentActivity" || entryType.kind === "Agent") return null;
  return invalid(
    `An op with non-private entry type is missing its entry data. Action: ${debugAction(codec, action)}, Op type: ${codec.opTypeName(type)} Reason: Op has public entry type but is missing its data`,
  );
}

function checkPlace(signed: SignedAction, context: Context): Fault {
  const { type, seq, prev } = signed.action;
  if (seq === 0)
    return type === "Dna" && prev === null ? null : misplaced(signed, context, "Root of source chain must be Dna");
  if (type !== "Dna" && prev !== null) return null;
  return misplaced(signed, context, "Action is not the first, so needs previous action");
}

function checkDna(action: Action, { dna }: Context): Fault {
  if (action.type !== "Dna" || action.dna === dna) return null;
  return invalid(`The DNA does not belong in this space! Action has DnaHash(${action.dna}), expected DnaHash(${dna})`);
}

function checkPredecessor(signed: SignedAction, context: Context, checksClose: boolean): Fault {
  const { action } = signed;
  if (action.prev === null) return null;
  const prev = context.action(action.prev)?.action;
  if (!prev) return waitFor(action.prev);
  const isAfterClose = checksClose && prev.type === "CloseChain";
  const fault = isAfterClose ? "No more actions are allowed after a chain close" : mismatch(prev, action, context);
  return fault === null ? null : misplaced(signed, context, fault);
}

function mismatch(prev: Action, action: Action, { codec }: Context): string | null {
  if (prev.author !== action.author) {
    return `The previous action's author does not match the current action's author: ${prev.author} != ${action.author}`;
  }
  if (action.timestamp < prev.timestamp) {
    const times = `${debugTimestamp(prev.timestamp)} >= ${debugTimestamp(action.timestamp)}`;
    return `The previous action's timestamp is not before the current action's timestamp: ${times}`;
  }
  if (prev.seq !== action.seq - 1) return `Previous action sequence number ${prev.seq} != (${action.seq} - 1)`;
  const isAgentEntry = entryTypeOf(action)?.kind === "Agent";
  if (isAgentEntry === (prev.type === "AgentValidationPkg")) return null;
  const rule = isAgentEntry
    ? "Every Create or Update for an AgentPubKey must be preceded by an AgentValidationPkg"
    : "Every AgentValidationPkg must be followed by a Create or Update for an AgentPubKey";
  return `It is invalid for these two actions to be paired with each other. context: ${rule}, actions: (${debugAction(codec, prev)}, ${debugAction(codec, action)})`;
}

function checkEntry(record: ChainRecord, { codec }: Context): Fault {
  const { signed, entry } = record;
  if (entry === null) return null;
  if (entry.kind !== entryTypeOf(signed.action)?.kind)
    return invalid("The entry has a different type to the action's entry type");
  if (!hasFittingEntry(codec, record)) return invalid("The entry has a different hash to the action's entry hash");
  const size = codec.entrySize(entry);
  if (size <= MAX_ENTRY_BYTES) return null;
  return invalid(`The entry size ${size} was larger than the MAX_ENTRY_SIZE ${MAX_ENTRY_BYTES}`);
}

/** What an update or a delete names must be of the right kind. A link's base and target need not even exist. */
function checkReference(action: Action, context: Context): Fault {
  if (action.type === "CreateLink" && action.tag.length > MAX_TAG_BYTES)
    return invalid(`The link tag size ${action.tag.length} was larger than the MAX_TAG_SIZE ${MAX_TAG_BYTES}`);
  const hash = originalOf(action);
  if (hash === null) return null;
  const original = context.action(hash)?.action;
  if (!original) return waitFor(hash);
  if (action.type === "DeleteLink") {
    if (original.type === "CreateLink") return null;
    return invalid(`The action with ActionHash(${hash}) was expected to be a link add action`);
  }
  if (original.type !== "Create" && original.type !== "Update")
    return invalid(`The action was expected to be a new entry action but was ${debugAction(context.codec, original)}`);
  return action.type === "Update" ? checkUpdate(original, action) : null;
}

function checkUpdate({ entryType, entryHash }: ActionOf<"Create" | "Update">, update: ActionOf<"Update">): Fault {
  if (!isSameEntryType(entryType, update.entryType))
    return invalid(
      `Update original: ${debugEntryType(entryType)} doesn't match new: ${debugEntryType(update.entryType)}`,
    );
  if (entryHash === update.originalEntry) return null;
  return invalid(
    `Update original EntryHash(${entryHash}) doesn't match the EntryHash(${update.originalEntry}) in the update`,
  );
}

function misplaced({ hash, action }: SignedAction, { codec }: Context, fault: string): Verdict {
  return invalid(
    `${fault} - with context seq=${action.seq}, action_hash=ActionHash(${hash}), action=[${debugAction(codec, action)}]`,
  );
}
