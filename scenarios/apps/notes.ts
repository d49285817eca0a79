import { commitOnce, defineZome, getLatest, queryLatest, type ActionHash, type EntryHash } from "fermata-holochain/hdk";
import { z } from "zod";

export const notes = defineZome({
  name: "notes",
  module: import.meta.url,

  entries: { note: { shape: z.string() } },

  functions: {
    create: (hdk, text: string) => hdk.create("note", text),
    create_once: (hdk, text: string) => commitOnce(hdk, "note", text),
    update: (hdk, { of, text }: { of: ActionHash; text: string }) => hdk.update("note", of, text),
    delete: (hdk, hash: ActionHash) => hdk.delete(hash),

    hash_entry: (hdk, text: string) => hdk.hashEntry("note", text),
    get: (hdk, hash: ActionHash | EntryHash) => hdk.get(hash, { type: "note" }),
    record_details: (hdk, hash: ActionHash) => hdk.getDetails(hash, { type: "note" }),
    entry_details: (hdk, hash: EntryHash) => hdk.getDetails(hash, { type: "note" }),
    get_latest: (hdk, hash: ActionHash) => getLatest(hdk, hash, { type: "note" }),

    list_versions: async (hdk) => (await hdk.query({ type: "note" })).map(({ entry }) => entry.value),
    list_latest: async (hdk) => (await queryLatest(hdk, "note")).map(({ entry }) => entry.value),
  },
});
