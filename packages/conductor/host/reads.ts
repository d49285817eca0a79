import type { GetOptions, LinkableHash, LinkQuery } from "../../protocol/index.js";
import { after, mapAll, type Eventual } from "../../ribosome/index.js";
import { authoredOps } from "../chain/authored-ops.js";
import { queryChain } from "../chain/chain-query.js";
import type { Arrange } from "../dht/list-order.js";
import type { CellInvocation, Handlers } from "./invocation.js";

export const READS = {
  get: (call, gets) =>
    mapAll(gets, ({ hash, options }) =>
      read(call, "get", hash, (order) => call.cascade.get(hash, heeded(call, options), order)),
    ),

  get_details: (call, gets) =>
    mapAll(gets, ({ hash, options }) =>
      read(call, "get_details", hash, (order) => call.cascade.details(hash, heeded(call, options), order)),
    ),

  get_links: (call, gets) =>
    mapAll(gets, ({ query, options }) =>
      read(call, "get_links", query.base, () => call.cascade.links(query, options), query),
    ),

  get_links_details: (call, gets) =>
    mapAll(gets, ({ query, options }) =>
      read(call, "get_links_details", query.base, (order) => call.cascade.linkDetails(query, options, order), query),
    ),

  count_links: (call, query) =>
    after(
      read(call, "count_links", query.base, () => call.cascade.countedLinks(query), query),
      (links) => links.length,
    ),

  get_agent_activity: (call, input) =>
    read(call, "get_agent_activity", input.agent, () => call.cascade.activity(input)),

  get_validation_receipts: ({ receipts, zomes, workspace, luck }, action) =>
    after(luck.beforeRead("get_validation_receipts"), () => {
      const { content } = workspace.chain.index;
      const record =
        content.actions.has(action) && workspace.chain.records.findLast(({ signed }) => signed.hash === action);
      const sets = record ? receipts.of(authoredOps(zomes.codec, record).published) : [];
      return luck.orderFor("get_validation_receipts", action, "read order")(sets, ({ op }) => op);
    }),

  query: ({ workspace }, query) => queryChain(workspace, query),
} satisfies Handlers<CellInvocation>;

function heeded({ cascade }: CellInvocation, options: GetOptions): GetOptions {
  return cascade.view.behaviour.heedsGetOptions ? options : { strategy: options.strategy };
}

/** Each item of a batch is a read of its own, as on Holochain. */
function read<Found>(
  call: CellInvocation,
  fn: string,
  hash: LinkableHash,
  find: (order: Arrange) => Eventual<Found>,
  links?: LinkQuery,
): Eventual<Found> {
  const { luck, cascade } = call;
  return after(luck.beforeRead(fn), () =>
    reported(call, { fn, hash, links }, () => find(luck.orderFor(fn, hash, cascade.view.behaviour.listOrder))),
  );
}

/** Tells the log what was asked for, and how much was found. */
export function reported<Found>(
  { id: call, cell, cascade, runtime: { env } }: CellInvocation,
  asked: { fn: string; hash: LinkableHash; links?: LinkQuery },
  find: () => Eventual<Found>,
): Eventual<Found> {
  const fetchesBefore = cascade.fetches;
  const finding = find();
  if (!env.record) return finding;
  const askedNetwork = cascade.fetches > fetchesBefore;
  const isByAction = cascade.view.behaviour.readsByAction;
  return after(finding, (result) => {
    const found = Array.isArray(result) ? result.length : Number(result !== null && result !== undefined);
    env.record?.({ type: "get", call, cell, ...asked, found, askedNetwork, isByAction });
    return result;
  });
}
