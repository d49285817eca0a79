import type { LinkableHash } from "../../protocol/index.js";
import { after, mapAll, type Eventual } from "../../ribosome/index.js";
import { authoredOps } from "../chain/authored-ops.js";
import { queryChain } from "../chain/chain-query.js";
import { NETWORK } from "../dht/cascade.js";
import type { CellInvocation, Handlers } from "./invocation.js";

export const READS = {
  get: (call, gets) =>
    mapAll(gets, ({ hash, options }) => reported(call, "get", hash, () => call.cascade.get(hash, options))),

  get_details: (call, gets) =>
    mapAll(gets, ({ hash, options }) => reported(call, "get_details", hash, () => call.cascade.details(hash, options))),

  get_links: (call, gets) =>
    mapAll(gets, ({ query, options }) =>
      reported(call, "get_links", query.base, () => call.cascade.links(query, options)),
    ),

  get_links_details: (call, gets) =>
    mapAll(gets, ({ query, options }) =>
      reported(call, "get_links_details", query.base, () => call.cascade.linkDetails(query, options)),
    ),

  count_links: (call, query) =>
    after(
      reported(call, "count_links", query.base, () => call.cascade.links(query, NETWORK)),
      (links) => links.length,
    ),

  get_agent_activity: ({ cascade }, input) => cascade.activity(input),

  get_validation_receipts({ receipts, zomes, workspace }, action) {
    const { content } = workspace.chain.index;
    const record =
      content.actions.has(action) && workspace.chain.records.findLast(({ signed }) => signed.hash === action);
    return record ? receipts.of(authoredOps(zomes.codec, record).published) : [];
  },

  query: ({ workspace }, query) => queryChain(workspace, query),
} satisfies Handlers<CellInvocation>;

function reported<Found>(
  call: CellInvocation,
  fn: string,
  hash: LinkableHash,
  read: () => Eventual<Found>,
): Eventual<Found> {
  const { env } = call.runtime;
  if (!env.record) return read();
  const fetchesBefore = call.cascade.fetches;
  const reading = read();
  const askedNetwork = call.cascade.fetches > fetchesBefore;
  return after(reading, (result) => {
    const found = Array.isArray(result) ? result.length : Number(result !== null);
    env.record?.({ type: "get", call: call.id, cell: call.cell, fn, hash, found, askedNetwork });
    return result;
  });
}
