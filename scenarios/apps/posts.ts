import { defineZome, type ActionHash, type AgentPubKey } from "fermata-holochain/hdk";
import { z } from "zod";

export const posts = defineZome({
  name: "posts",
  module: import.meta.url,

  entries: {
    post: {
      shape: z.object({ text: z.string() }),
      async validate({ text }, hdi) {
        if ([...text].length >= 280) return "A post must be under 280 characters";
        // Every validator fetches the same stretch of the author's chain, so all of them rule alike.
        const earlier = await hdi.chain({ type: "post" });
        return earlier.every(({ entry }) => entry.value?.text !== text) || "Its author has posted that before";
      },
    },
  },

  functions: {
    create_post: (hdk, text: string) => hdk.create("post", { text }),
    get_post: (hdk, hash: ActionHash) => hdk.getEntry("post", hash),
    send_message: (hdk, { to, text }: { to: AgentPubKey; text: string }) => hdk.send<string>(to, text),
  },

  receive(hdk, text: string, from) {
    hdk.emitSignal({ from, text });
    return `Received: ${text}`;
  },
});
