import {
  asAddress,
  codecFor,
  FOR_RUST,
  packUserValue,
  type ActionData,
  type ActionHash,
  type Entry,
  type LinkableHash,
} from "../../protocol/index.js";
import { shown, textOfHash, type AnyHash } from "../input/checks.js";
import type { ChainItem } from "./inspection.js";

/** Types are numbered as in the DNA: the integrity zome's place, and the type's place in its enum. */
export type ForgedContent =
  | { entry: unknown; zomeIndex?: number; entryIndex?: number }
  | { link: { base: AnyHash; target: AnyHash; tag?: Uint8Array }; zomeIndex?: number; linkType?: number }
  /** These two take an item of anyone's `chain()`. An entry or a link can be deleted. */
  | { update: ChainItem; entry: unknown }
  | { delete: ChainItem }
  /** Any other action, in the shape that `player.chain()` gives. */
  | { action: ActionData; entry?: unknown };

const FORMS = ["entry", "link", "update", "delete", "action"];

export function actionOf(content: ForgedContent): { data: ActionData; entry?: Entry } {
  if (typeof content !== "object" || content === null || !FORMS.some((key) => key in content)) {
    throw new TypeError(
      `Say what to forge with { entry }, { link }, { update, entry }, { delete } or { action }, but not ${shown(content)}.`,
    );
  }
  if ("link" in content) {
    const { link, zomeIndex = 0, linkType = 0 } = content;
    const base = asAddress(textOfHash(link.base, "The link's base") as LinkableHash);
    const target = asAddress(textOfHash(link.target, "The link's target") as LinkableHash);
    return { data: { type: "CreateLink", base, target, zomeIndex, linkType, tag: link.tag ?? new Uint8Array() } };
  }
  if ("delete" in content) {
    const item = content.delete;
    if (item?.type === "CreateLink")
      return { data: { type: "DeleteLink", base: item.base, createLink: item.hash as ActionHash } };
    const { hash, entryHash } = withEntry(item, "delete");
    return { data: { type: "Delete", deletesAction: hash as ActionHash, deletesEntry: entryHash } };
  }
  const entry: Entry = { kind: "App", bytes: packUserValue(content.entry, "The entry", FOR_RUST) };
  if ("action" in content) return { data: content.action, ...("entry" in content && { entry }) };
  // An app entry has the same hash in every line.
  const entryHash = codecFor("0.6").hashEntry(entry);
  if ("update" in content) {
    const { hash, entryHash: originalEntry, entryType } = withEntry(content.update, "update");
    return { data: { type: "Update", originalAction: hash as ActionHash, originalEntry, entryType, entryHash }, entry };
  }
  const { zomeIndex = 0, entryIndex = 0 } = content;
  return {
    data: { type: "Create", entryType: { kind: "App", zomeIndex, entryIndex, visibility: "Public" }, entryHash },
    entry,
  };
}

function withEntry(item: ChainItem, verb: string): Extract<ChainItem, { type: "Create" | "Update" }> {
  if (item?.type === "Create" || item?.type === "Update") return item;
  throw new TypeError(
    `To forge a${verb === "update" ? "n" : ""} ${verb}, give a record from player.chain(), but not ${shown(item)}.`,
  );
}
