import { defineZome, type ActionHash } from "fermata-holochain/hdk";
import { z } from "zod";

export const crud = defineZome({
  name: "crud",
  module: import.meta.url,

  entries: { content: { shape: z.string(), validate: (text) => text !== "" || "There must be some content" } },

  functions: {
    create: (hdk, text: string) => hdk.create("content", text),
    read: (hdk, hash: ActionHash) => hdk.getEntry("content", hash),
    signal_loopback: (hdk, payload: unknown) => hdk.emitSignal(payload),
  },
});
