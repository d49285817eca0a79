import type { ChainQuery, DhtHash, LinkQuery } from "../../protocol/index.js";
import type { ChainFilter, LinkFilter, Reads, TypedGet } from "../api/hdk.js";
import type { EntryDetails, RecordDetails, ZomeRecord } from "../api/records.js";
import { toBase64, type AnyDhtHash, type AnyLinkableHash } from "../base/hashes.js";
import { inBytes } from "./in-bytes.js";
import type { Session } from "./session.js";
import { linkable, tagBytes } from "./writes.js";
import { valueOf } from "./zome-types.js";

const WHOLE_CHAIN: ChainQuery = {
  range: { kind: "all" },
  entryTypes: null,
  entryHashes: null,
  actionTypes: null,
  includeEntries: false,
  descending: false,
};

export function reads(session: Session): Reads {
  const { types } = session;

  async function get(
    hash: AnyDhtHash,
    { type, strategy = "network" }: TypedGet<string> = {},
  ): Promise<ZomeRecord | null> {
    const [record] = await session.ask("get", [{ hash: address(hash), options: { strategy } }]);
    return record && types.record(record, type);
  }

  async function getDetails(
    hash: AnyDhtHash,
    { type, strategy = "network" }: TypedGet<string> = {},
  ): Promise<RecordDetails | EntryDetails | null> {
    const [details] = await session.ask("get_details", [{ hash: address(hash), options: { strategy } }]);
    if (details === null) return null;
    if (details.kind === "Record") {
      const { record, ...rest } = details;
      return { ...inBytes(rest), record: types.record(record, type) };
    }
    const { entry, ...rest } = details;
    // The same bytes may have been written under several types.
    const [first] = rest.actions;
    if (first && !rest.actions.some(({ action }) => types.entryName(action) === type)) types.expect(type, first);
    return { ...inBytes(rest), entry: valueOf(entry) };
  }

  async function query(filter: ChainFilter & { type?: string; includeEntries?: boolean } = {}): Promise<ZomeRecord[]> {
    const { type, entryHash, actionType, includeEntries = true, descending = false } = filter;
    const records = await session.ask("query", {
      ...WHOLE_CHAIN,
      entryTypes: type === undefined ? null : [types.entryType(type)],
      entryHashes: entryHash ? [toBase64(entryHash, "entry")] : null,
      actionTypes: actionType ? [actionType] : null,
      includeEntries,
      descending,
    });
    return records.map((record) => types.record(record));
  }

  const linkQuery = (
    type: string,
    base: AnyLinkableHash,
    { tagPrefix, author, after, before }: LinkFilter,
  ): LinkQuery => ({
    base: linkable(base),
    types: [{ zomeIndex: types.zomeIndex, linkTypes: [types.linkType(type)] }],
    tagPrefix: tagPrefix === undefined ? null : tagBytes(tagPrefix),
    author: author ? toBase64(author, "agent") : null,
    after: after ?? null,
    before: before ?? null,
  });

  return {
    get: get as Reads["get"],
    getDetails: getDetails as Reads["getDetails"],
    query: query as Reads["query"],
    getEntry: async (type, hash, options) => (await get(hash as AnyDhtHash, { ...options, type }))?.entry.value ?? null,

    async getLinks(type, base, { strategy = "network", ...filter } = {}) {
      const [links] = await session.ask("get_links", [{ query: linkQuery(type, base, filter), options: { strategy } }]);
      return links.map((link) => types.link(link));
    },

    async getLinkDetails(type, base, { strategy = "network", ...filter } = {}) {
      const request = { query: linkQuery(type, base, filter), options: { strategy } };
      const [details] = await session.ask("get_links_details", [request]);
      return details.map(({ create, deletes }) => ({ link: types.link(create), deletes: inBytes(deletes) }));
    },

    countLinks: async (type, base, filter = {}) => session.ask("count_links", linkQuery(type, base, filter)),

    async getAgentActivity(agent, { strategy = "network" } = {}) {
      const request = { agent: toBase64(agent, "agent"), query: WHOLE_CHAIN, isFull: true, options: { strategy } };
      return inBytes(await session.ask("get_agent_activity", request));
    },
  };
}

function address(hash: AnyDhtHash): DhtHash {
  return toBase64(hash, "entry", "action", "agent");
}
