import { defineZome, unchecked, type ActionHash } from "fermata-holochain/hdk";

export const notes = defineZome({
  name: "notes",
  module: import.meta.url,
  entries: { note: { shape: unchecked<{ text: string }>(), validate: ({ text }) => text !== "" || "Empty" } },
  functions: {
    write(hdk, text: string) {
      hdk.log("A note is written.");
      return hdk.create("note", { text });
    },
    read: (hdk, hash: ActionHash) => hdk.getEntry("note", hash),
  },
});
