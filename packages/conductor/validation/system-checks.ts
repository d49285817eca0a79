import {
  behaviourOf,
  entryTypeOf,
  isPrivate,
  type Action,
  type ActionHash,
  type ChainOp,
  type Codec,
  type DnaHash,
  type SignedAction,
} from "../../protocol/index.js";
import { isSameEntryType } from "../chain/chain-query.js";
import { hasFittingEntry } from "../dht/genuine.js";
import { debugAction } from "../wording/debug-action.js";
import { debugEntryType, debugTimestamp } from "../wording/rust-debug.js";

const MAX_ENTRY_BYTES = 4_000_000;
const MAX_TAG_BYTES = 1000;
const AFTER_CLOSE = "No more actions are allowed after a chain close";

type Checked = Pick<ChainOp, "type" | "signed" | "entry">;

/** Null passes; a string is the reason for rejecting. */
type Fault = string | null;

export interface Context {
  codec: Codec;
  dna: DnaHash;
  /** Gives each action that `systemDependencies` named. */
  action(hash: ActionHash): Action;
}

/** The actions that must be at hand before `checkOp` can judge. */
export function systemDependencies({ type, signed: { action }, entry }: Checked): ActionHash[] {
  const isOfChain = type === "StoreRecord" || type === "RegisterAgentActivity";
  const needed = isOfChain && action.prev !== null ? [action.prev] : [];
  if (action.type === "Update" && (!isOfChain || entry !== null)) needed.push(action.originalAction);
  if (action.type === "Delete" && !isOfChain) needed.push(action.deletesAction);
  if (action.type === "DeleteLink" && !isOfChain) needed.push(action.createLink);
  return needed;
}

/** The rules that hold in every DNA. Each op type has its own share of them. */
export function checkOp(op: Checked, context: Context): Fault {
  const { signed } = op;
  const { action } = signed;
  switch (op.type) {
    case "StoreRecord":
      return checkPlace(context.codec, signed) ?? checkPredecessor(signed, context) ?? checkEntry(op, context);
    case "RegisterAgentActivity":
      return checkPlace(context.codec, signed) ?? checkActivity(signed, context);
    case "StoreEntry":
      return checkEntry(op, context);
    case "RegisterUpdatedContent":
    case "RegisterUpdatedRecord":
      return checkUpdate(action, context) ?? checkEntry(op, context);
    case "RegisterDeletedBy":
    case "RegisterDeletedEntryAction":
      return action.type === "Delete" ? checkMakesEntry(context.codec, context.action(action.deletesAction)) : null;
    case "RegisterAddLink":
      return action.type === "CreateLink" && action.tag.length > MAX_TAG_BYTES
        ? `The link tag size ${action.tag.length} was larger than the MAX_TAG_SIZE ${MAX_TAG_BYTES}`
        : null;
    case "RegisterRemoveLink":
      return action.type === "DeleteLink" && context.action(action.createLink).type !== "CreateLink"
        ? `The action with ActionHash(${action.createLink}) was expected to be a link add action`
        : null;
  }
}

/** For an op that has left its author: a public entry must be there, and a private one must not. */
export function checkVisibility(codec: Codec, { type, signed: { action }, entry }: Checked): Fault {
  const entryType = entryTypeOf(action);
  if (entryType === null) return null;
  if (isPrivate(entryType))
    return entry ? "Private entry data should never be included in any op other than StoreEntry." : null;
  if (entry || type === "RegisterAgentActivity" || entryType.kind === "Agent") return null;
  return `An op with non-private entry type is missing its entry data. Action: ${debugAction(codec, action)}, Op type: ${type} Reason: Op has public entry type but is missing its data`;
}

function checkPlace(codec: Codec, signed: SignedAction): Fault {
  const { type, seq, prev } = signed.action;
  if (seq === 0)
    return type === "Dna" && prev === null ? null : placeFault(codec, signed, "Root of source chain must be Dna");
  return type !== "Dna" && prev !== null
    ? null
    : placeFault(codec, signed, "Action is not the first, so needs previous action");
}

function checkPredecessor(signed: SignedAction, context: Context): Fault {
  const { action } = signed;
  const fault = action.prev === null ? null : predecessorFault(context.codec, context.action(action.prev), action);
  return fault && placeFault(context.codec, signed, fault);
}

function predecessorFault(codec: Codec, prev: Action, action: Action): Fault {
  if (prev.type === "CloseChain" && behaviourOf(codec.line).checksCloseAtAuthor) return AFTER_CLOSE;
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

function checkActivity(signed: SignedAction, context: Context): Fault {
  const { action } = signed;
  if (action.type === "Dna" && action.dna !== context.dna) {
    return `The DNA does not belong in this space! Action has DnaHash(${action.dna}), expected DnaHash(${context.dna})`;
  }
  const isAfterClose = action.prev !== null && context.action(action.prev).type === "CloseChain";
  return isAfterClose ? placeFault(context.codec, signed, AFTER_CLOSE) : null;
}

function checkEntry(op: Checked, context: Context): Fault {
  const { entry } = op;
  if (entry === null) return null;
  if (entry.kind !== entryTypeOf(op.signed.action)?.kind)
    return "The entry has a different type to the action's entry type";
  if (!hasFittingEntry(context.codec, op)) return "The entry has a different hash to the action's entry hash";
  if (entry.kind === "App" && entry.bytes.length > MAX_ENTRY_BYTES) {
    return `The entry size ${entry.bytes.length} was larger than the MAX_ENTRY_SIZE ${MAX_ENTRY_BYTES}`;
  }
  return checkUpdate(op.signed.action, context);
}

function checkUpdate(update: Action, context: Context): Fault {
  if (update.type !== "Update") return null;
  const original = context.action(update.originalAction);
  if (original.type !== "Create" && original.type !== "Update") return checkMakesEntry(context.codec, original);
  if (!isSameEntryType(original.entryType, update.entryType)) {
    return `Update original: ${debugEntryType(original.entryType)} doesn't match new: ${debugEntryType(update.entryType)}`;
  }
  return original.entryHash === update.originalEntry
    ? null
    : `Update original EntryHash(${original.entryHash}) doesn't match the EntryHash(${update.originalEntry}) in the update`;
}

function checkMakesEntry(codec: Codec, action: Action): Fault {
  return entryTypeOf(action)
    ? null
    : `The action was expected to be a new entry action but was ${debugAction(codec, action)}`;
}

function placeFault(codec: Codec, { hash, action }: SignedAction, fault: string): string {
  return `${fault} - with context seq=${action.seq}, action_hash=ActionHash(${hash}), action=[${debugAction(codec, action)}]`;
}
