import {
  defineZome,
  isAgentPubKey,
  sameHash,
  type ActionHash,
  type AgentPubKey,
  type Hdi,
} from "fermata-holochain/hdk";
import { z } from "zod";

/** Asks "is this mine?", which only the author can answer with yes. */
export const mistaken = profiles((hdi) => hdi.unsafeValidatingAgent());

/** Asks "is this its author's?", which everyone answers alike. */
export const sound = profiles((hdi) => hdi.author);

function profiles(rightfulOwner: (hdi: Pick<Hdi, "author" | "unsafeValidatingAgent">) => AgentPubKey) {
  return defineZome({
    name: "profiles",
    module: import.meta.url,
    entries: {
      profile: {
        shape: z.object({ owner: z.custom<AgentPubKey>(isAgentPubKey), name: z.string() }),
        validate: ({ owner }, hdi) => sameHash(owner, rightfulOwner(hdi)) || "That profile is someone else's",
      },
    },
    functions: {
      create_profile: (hdk, name: string) => hdk.create("profile", { owner: hdk.agent, name }),
      get_profile: (hdk, hash: ActionHash) => hdk.getEntry("profile", hash),
    },
  });
}
