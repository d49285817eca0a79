import {
  Anchor,
  defineApp,
  defineZome,
  fromBase64,
  isActionHash,
  isAgentPubKey,
  sameHash,
  toBase64,
  type ActionHash,
  type AgentPubKey,
} from "fermata-holochain/hdk";
import { z } from "zod";

const agent = z.custom<AgentPubKey>(isAgentPubKey, "Expected an agent's key");
// As bytes or as text, which is handier from a shell.
const proposalHash = z.union([
  z.custom<ActionHash>(isActionHash),
  z.string().transform((text) => fromBase64(text, "action")),
]);

const OPEN_PROPOSALS = new Anchor("game_proposals").hash();

export const matchmaking = defineZome({
  name: "matchmaking",
  module: import.meta.url,

  entries: {
    proposal: {
      shape: z.object({ agent, message: z.string(), timestamp: z.number() }),
      validate: (proposal, { author }) =>
        sameHash(proposal.agent, author) || "A proposal must be in its author's own name",
      validateUpdate: () => "A proposal cannot be updated",
      validateDelete: () => "A proposal cannot be deleted",
    },
    game: {
      shape: z.object({ player_1: agent, player_2: agent, created_at: z.number() }),
      validate: (game, { author }) => sameHash(game.player_1, author) || "A game's first player is the one who accepts",
    },
  },

  links: {
    open: {
      validateDelete: (link, { author }) => sameHash(link.author, author) || "Only its author may remove a proposal",
    },
    response: {},
  },

  functions: {
    create_proposal: {
      input: z.string(),
      async run(hdk, message: string) {
        const hash = await hdk.create("proposal", { agent: hdk.agent, message, timestamp: hdk.now() });
        await hdk.createLink("open", OPEN_PROPOSALS, hash);
        return hash;
      },
    },

    async get_proposals(hdk) {
      const links = await hdk.getLinks("open", OPEN_PROPOSALS);
      const records = await Promise.all(links.map(({ target }) => hdk.get(target as ActionHash, { type: "proposal" })));
      // A link can arrive before the record that it points to.
      return records.flatMap((record) => (record?.entry.value ? [{ hash: record.hash, ...record.entry.value }] : []));
    },

    accept_proposal: {
      input: proposalHash,
      async run(hdk, hash: ActionHash) {
        const proposal = await hdk.getEntry("proposal", hash);
        if (!proposal) throw new Error(`The proposal ${toBase64(hash)} has not reached this agent`);
        const game = await hdk.create("game", { player_1: hdk.agent, player_2: proposal.agent, created_at: hdk.now() });
        await hdk.createLink("response", hash, game);
        return game;
      },
    },

    check_responses: {
      input: proposalHash,
      async run(hdk, hash: ActionHash) {
        const links = await hdk.getLinks("response", hash);
        const games = await Promise.all(links.map(({ target }) => hdk.getEntry("game", target)));
        return games.filter((game) => game !== null);
      },
    },

    // The proposal stays on the DHT for good. It is only no longer listed.
    remove_proposal: {
      input: proposalHash,
      async run(hdk, hash: ActionHash) {
        for (const link of await hdk.getLinks("open", OPEN_PROPOSALS)) {
          if (sameHash(link.target, hash)) await hdk.deleteLink(link.hash);
        }
      },
    },

    // What a changed client might try. The rules above refuse all three.
    propose_as: (hdk, other: AgentPubKey) =>
      hdk.create("proposal", { agent: other, message: "", timestamp: hdk.now() }),
    update_proposal: (hdk, hash: ActionHash) =>
      hdk.update("proposal", hash, { agent: hdk.agent, message: "", timestamp: 0 }),
    delete_proposal: (hdk, hash: ActionHash) => hdk.delete(hash),
  },
});

export default defineApp({ name: "matchmaking", roles: { matchmaking } });
