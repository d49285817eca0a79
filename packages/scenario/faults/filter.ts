import type { Backend } from "../../backends/index.js";
import type { MessageFilter, MessageKind } from "../../network/index.js";
import type { OpType } from "../../protocol/index.js";
import { asList, shown, textOfHash, type AnyHash, type OneOrMore } from "../input/checks.js";
import { viewOfMessage, viewOfOp, type MessageView, type OpView } from "./message-view.js";
import { nodesOf, type NamedParty } from "./parties.js";

/** Selects what meets every condition given. `opType`, `hash` and `where` pick single ops out of a batch. */
export interface Filter {
  /** Messages that any of these sent. */
  from?: OneOrMore<NamedParty>;
  /** Messages that are for any of these. */
  to?: OneOrMore<NamedParty>;
  /** "data" is every way in which a record can reach a node: publish, gossip and get. */
  kind?: OneOrMore<MessageKind | "data">;
  /** Ops of any of these types. */
  opType?: OneOrMore<OpType | keyof typeof NEWER_OP_NAMES>;
  /** The hash of an action, an entry or an op. */
  hash?: OneOrMore<AnyHash>;
  /** Asked once for each op, or once for a message that carries none. */
  where?: (message: MessageView & { op?: OpView }) => boolean;
}

export interface CheckedFilter {
  filter: MessageFilter;
  /** The filter written as code, for the name of its rule in errors and traces. */
  text: string;
}

export function checkedFilter(backend: Backend, given: Filter): CheckedFilter {
  if (typeof given !== "object" || given === null || Array.isArray(given)) {
    throw new TypeError(`A filter must be an object such as { to: bob, kind: "data" }, but got ${shown(given)}.`);
  }
  for (const [key, value] of Object.entries(given)) {
    if (!KEYS.includes(key)) throw new TypeError(`A filter has no "${key}". It takes ${KEYS.join(", ")}.`);
    if (Array.isArray(value) && value.length === 0) throw new TypeError(`The filter's "${key}" is an empty list.`);
    // Most likely a variable that is not set yet, and leaving the condition out would select everything.
    if (value === undefined || value === null)
      throw new TypeError(`The filter's "${key}" is ${value}. Give it a value.`);
  }
  const { from, to, kind, opType, hash, where } = given;
  if (where !== undefined && typeof where !== "function") {
    throw new TypeError(`The filter's "where" must be a function, but got ${shown(where)}.`);
  }
  const filter: MessageFilter = {
    from: from === undefined ? undefined : new Set(nodesOf(backend, from, `The filter's "from"`)),
    to: to === undefined ? undefined : new Set(nodesOf(backend, to, `The filter's "to"`)),
    kinds: kind === undefined ? undefined : new Set(asList(kind).flatMap((name) => lookUp(KINDS, name, "kind"))),
    opTypes: opType === undefined ? undefined : new Set(asList(opType).map((name) => lookUp(OP_TYPES, name, "opType"))),
    hashes: hash === undefined ? undefined : new Set(asList(hash).map((one) => textOfHash(one, `The filter's "hash"`))),
    where:
      where &&
      ((message, op) => Boolean(where(Object.assign(viewOfMessage(message), { op: op ? viewOfOp(op) : undefined })))),
  };
  const parts = [
    filter.from && `from: ${listText(filter.from)}`,
    filter.to && `to: ${listText(filter.to)}`,
    kind && `kind: ${listText(asList(kind), '"')}`,
    opType && `opType: ${listText(asList(opType), '"')}`,
    filter.hashes && `hash: ${listText(filter.hashes, '"')}`,
    where && "where",
  ].filter(Boolean);
  return { filter, text: parts.length > 0 ? `{ ${parts.join(", ")} }` : "" };
}

const KEYS = ["from", "to", "kind", "opType", "hash", "where"];

const KINDS: Record<MessageKind | "data", MessageKind[]> = {
  data: ["publish", "gossip", "get"],
  publish: ["publish"],
  gossip: ["gossip"],
  get: ["get"],
  signal: ["signal"],
  call: ["call"],
  receipt: ["receipt"],
};

/** Holochain 0.7's names. Either name works with either line. */
const NEWER_OP_NAMES = {
  CreateRecord: "StoreRecord",
  CreateEntry: "StoreEntry",
  AgentActivity: "RegisterAgentActivity",
  UpdateEntry: "RegisterUpdatedContent",
  UpdateRecord: "RegisterUpdatedRecord",
  DeleteRecord: "RegisterDeletedBy",
  DeleteEntry: "RegisterDeletedEntryAction",
  CreateLink: "RegisterAddLink",
  DeleteLink: "RegisterRemoveLink",
} as const satisfies Record<string, OpType>;

const OP_TYPES: Record<string, OpType> = {
  ...Object.fromEntries(Object.values(NEWER_OP_NAMES).map((type) => [type, type])),
  Warrant: "Warrant",
  ...NEWER_OP_NAMES,
};

function lookUp<Value>(table: Record<string, Value>, name: string, key: string): Value {
  if (Object.hasOwn(table, name)) return table[name];
  throw new TypeError(`The filter's "${key}" must be one of ${Object.keys(table).join(", ")}, but got ${shown(name)}.`);
}

function listText(values: Iterable<string>, quote = ""): string {
  const items = Array.from(values, (value) => quote + value + quote);
  return items.length === 1 ? items[0] : `[${items.join(", ")}]`;
}
