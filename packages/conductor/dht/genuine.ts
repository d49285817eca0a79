import {
  behaviourOf,
  entryHashOf,
  isAuthentic,
  isWellFormed,
  verify,
  type ChainOp,
  type Codec,
  type Op,
} from "../../protocol/index.js";
import { hashOfEntry } from "../chain/authored-ops.js";

/** Whether its signature and hashes fit its content, so that its author answers for it. */
export function isGenuine(codec: Codec, op: Op): boolean {
  if (!isWellFormed(codec, op)) return false;
  if (op.type !== "Warrant") {
    const hasWrongEntry = behaviourOf(codec.line).dropsWrongEntries && op.entry !== null && !hasFittingEntry(codec, op);
    return !hasWrongEntry && isAuthentic(codec, op.signed);
  }
  const { warrant, signature } = op.signed;
  return verify(warrant.author, signature, codec.warrantBytes(warrant));
}

export function hasFittingEntry(codec: Codec, { signed, entry }: Pick<ChainOp, "signed" | "entry">): boolean {
  return entry !== null && hashOfEntry(codec, entry) === entryHashOf(signed.action);
}
