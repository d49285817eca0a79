import { Anchor, compareHashes, defineZome, sameHash } from "fermata-holochain/hdk";

const baseOf = (name: string) => new Anchor("names", name).hash();

export const names = defineZome({
  name: "names",
  module: import.meta.url,

  // No rule can say "only one claim": a validator cannot know what it has not seen.
  links: {
    claim: {
      validate: ({ target, author }) => sameHash(target, author) || "A name is claimed for oneself",
      validateDelete: () => "A claim cannot be withdrawn",
    },
  },

  functions: {
    /** True means only that no rival has been heard of yet. */
    async claim(hdk, name: string) {
      if ((await hdk.countLinks("claim", baseOf(name))) > 0) return false;
      await hdk.createLink("claim", baseOf(name), hdk.agent);
      return true;
    },

    /** The earliest claim wins, and of two as early the lower hash. Authors set their own timestamps, so this trusts them. */
    async owner(hdk, name: string) {
      const claims = await hdk.getLinks("claim", baseOf(name));
      claims.sort((a, b) => a.timestamp - b.timestamp || compareHashes(a.hash, b.hash));
      return claims.at(0)?.author ?? null;
    },
  },
});
