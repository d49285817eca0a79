import { defineZome, type ActionHash } from "fermata-holochain/hdk";
import { z } from "zod";

const person = z.object({ name: z.string() });

export const hello = defineZome({
  name: "hello",
  module: import.meta.url,

  entries: { person: { shape: person, visibility: "private" } },

  functions: {
    hello_holo: () => "Hello Holo",
    create_person: (hdk, input: { person: z.infer<typeof person> }) => hdk.create("person", input.person),
    retrieve_person: (hdk, { address }: { address: ActionHash }) => hdk.getEntry("person", address),
  },
});
