import type { Hdk, InputOf, NameIn } from "../api/hdk.js";
import { toBase64, type ActionHash } from "../base/hashes.js";

/**
 * Creates the entry, unless this agent's chain already has it and has not deleted it. Either way it returns the action.
 * It never looks at the DHT, where an absence proves nothing, so two agents may each commit the same entry.
 */
export async function commitOnce<Types, Links extends string, Name extends NameIn<Types>>(
  hdk: Hdk<Types, Links>,
  type: Name,
  entry: InputOf<Types[Name]>,
): Promise<ActionHash> {
  const written = await hdk.query({ type, entryHash: await hdk.hashEntry(type, entry) });
  const deletes = written.length > 0 ? await hdk.query({ actionType: "Delete" }) : [];
  const deleted = new Set(deletes.map(({ action }) => action.type === "Delete" && toBase64(action.deletesAction)));
  return written.find(({ hash }) => !deleted.has(toBase64(hash)))?.hash ?? hdk.create(type, entry);
}
