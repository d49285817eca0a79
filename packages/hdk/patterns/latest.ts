import type { EntryOf, Hdk, NameIn, OutputOf, TypedGet } from "../api/hdk.js";
import type { PresentRecord, SignedAction, ZomeRecord } from "../api/records.js";
import { compareHashes, toBase64, type ActionHash } from "../base/hashes.js";

/**
 * Follows a record's updates to their end. Where they branch it takes the newest update, and of two as new the one
 * with the greater hash. Null if any version on that way is deleted, or has not arrived.
 */
export async function getLatest<Types, Links extends string, Name extends NameIn<Types> = never>(
  hdk: Hdk<Types, Links>,
  original: ActionHash,
  options?: TypedGet<Name>,
): Promise<ZomeRecord<EntryOf<Types, Name>> | null> {
  toBase64(original, "action");
  for (let hash = original; ;) {
    const details = await hdk.getDetails<Name>(hash, options);
    if (details?.status !== "Valid" || details.deletes.length > 0) return null;
    if (details.updates.length === 0) return details.record;
    ({ hash } = newest(details.updates));
  }
}

/** The latest version of each entry that this agent created, by the same rule, going by its own chain alone. */
export async function queryLatest<Types, Links extends string, Name extends NameIn<Types>>(
  hdk: Hdk<Types, Links>,
  type: Name,
): Promise<PresentRecord<OutputOf<Types[Name]>>[]> {
  const versions = await hdk.query({ type });
  const deletes = await hdk.query({ actionType: "Delete" });
  const deleted = new Set(deletes.map(({ action }) => action.type === "Delete" && toBase64(action.deletesAction)));
  const successors = new Map<string, (typeof versions)[number]>();
  for (const version of versions) {
    if (version.action.type !== "Update") continue;
    const replaced = toBase64(version.action.originalAction);
    successors.set(replaced, newest([version, successors.get(replaced) ?? version]));
  }
  return versions.flatMap((version) => {
    if (version.action.type !== "Create") return [];
    while (!deleted.has(toBase64(version.hash))) {
      const next = successors.get(toBase64(version.hash));
      if (!next) return [version];
      version = next;
    }
    return [];
  });
}

function newest<Version extends SignedAction>(versions: Version[]): Version {
  return versions.reduce((a, b) =>
    (a.action.timestamp - b.action.timestamp || compareHashes(a.hash, b.hash)) > 0 ? a : b,
  );
}
