// The feed shows each edit beside the text that it replaces, which it takes for granted. The fix: allow for its absence.
import type { Scenario } from "fermata-holochain";
import { defineZome, type ActionHash } from "fermata-holochain/hdk";
import { z } from "zod";

const wiki = defineZome({
  name: "wiki",
  module: import.meta.url,
  entries: { page: { shape: z.string() } },
  functions: {
    write: (hdk, text: string) => hdk.create("page", text),
    edit: (hdk, { page, text }: { page: ActionHash; text: string }) => hdk.update("page", page, text),
    async compare(hdk, { edit, isCareful }: { edit: ActionHash; isCareful: boolean }) {
      const update = await hdk.get(edit, { type: "page" });
      if (update?.action.type !== "Update") return null;
      const before = await hdk.getEntry("page", update.action.originalAction);
      if (before === null && !isCareful) throw new Error("The edit has no original");
      return { before, after: update.entry.value };
    },
  },
});

const readEdit = (isCareful: boolean) => async (scenario: Scenario) => {
  const [alice, bob] = await scenario.addPlayersWithSameApp(wiki, 2);
  const page = await wiki.as(alice).write("teh");
  const edit = await wiki.as(alice).edit({ page, text: "the" });
  await wiki.as(bob).compare({ edit, isCareful });
};

export default readEdit(false);
export const fixed = readEdit(true);
