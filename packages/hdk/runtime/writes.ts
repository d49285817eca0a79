import { checkWholeText, hashToBytes, type LinkableHash } from "../../protocol/index.js";
import type { Writes } from "../api/hdk.js";
import { toBase64, type AnyLinkableHash } from "../base/hashes.js";
import type { Session } from "./session.js";

export function writes(session: Session): Writes {
  const { types } = session;
  return {
    async create(type, value, { ordering = "strict" } = {}) {
      const entry = await types.entry(type, value);
      return hashToBytes(await session.ask("create", { entryType: types.entryType(type), entry, ordering }));
    },

    async update(type, originalHash, value, { ordering = "strict" } = {}) {
      const original = toBase64(originalHash, "action");
      const entry = await types.entry(type, value);
      // The host gives an update its original's type, whatever was meant.
      const asking = [{ hash: original, options: { strategy: "local" } } as const];
      const [live] = await session.ask("get", asking);
      // Only the details show a deleted record, but a trace would mark the order of their lists as luck.
      const [details] = live ? [] : await session.ask("get_details", asking);
      const held = live ?? (details?.kind === "Record" ? details.record : undefined);
      if (held) types.expect(type, held.signed);
      return hashToBytes(await session.ask("update", { original, entry, ordering }));
    },

    delete: async (action, { ordering = "strict" } = {}) =>
      hashToBytes(await session.ask("delete", { action: toBase64(action, "action"), ordering })),

    async createLink(type, base, target, { tag = "", ordering = "strict" } = {}) {
      const ends = { base: linkable(base), target: linkable(target) };
      const link = { ...ends, zomeIndex: types.zomeIndex, linkType: types.linkType(type), tag: tagBytes(tag) };
      return hashToBytes(await session.ask("create_link", { ...link, ordering }));
    },

    async deleteLink(link, { ordering = "strict", strategy = "network" } = {}) {
      const createLink = toBase64(link, "action");
      return hashToBytes(await session.ask("delete_link", { createLink, options: { strategy }, ordering }));
    },
  };
}

export function linkable(hash: AnyLinkableHash): LinkableHash {
  return toBase64(hash, "entry", "action", "agent", "external");
}

export function tagBytes(tag: Uint8Array | string): Uint8Array {
  if (typeof tag === "string") return new TextEncoder().encode(checkWholeText(tag, "A link's tag"));
  if (!ArrayBuffer.isView(tag))
    throw new TypeError(`A link's tag must be text or bytes, not a value of type ${typeof tag}.`);
  return new Uint8Array(tag);
}
