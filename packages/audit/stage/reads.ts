import {
  hashKind,
  type AgentKey,
  type HostFunctionName,
  type HostInput,
  type HostOutput,
  type LinkQuery,
  type OpType,
  type SignedAction,
} from "../../protocol/index.js";
import type { RecordType } from "../model/subject.js";
import { addressOf } from "../model/values.js";
import type { Fact, Records } from "./records.js";

/** One thing that a call asked of the DHT or of its own chain. */
export interface Read {
  fn: HostFunctionName;
  address: string;
  /** It asked for all that there is of something, which a validator cannot. */
  isSet: boolean;
  /** What it was given, each with the op that must have arrived for that. One that is fetched when missing has none. */
  seen: { fact: Fact; opType?: OpType }[];
  /** The types that it found or looked for. */
  types: RecordType[];
}

/** The ops by which a read of an action, or of an entry, learns of a record and of changes to it. */
export const CARRIERS = {
  action: { store: "StoreRecord", update: "RegisterUpdatedRecord", delete: "RegisterDeletedBy" },
  entry: { store: "StoreEntry", update: "RegisterUpdatedContent", delete: "RegisterDeletedEntryAction" },
} as const;

export function carriersOf(hash: Parameters<typeof hashKind>[0]): (typeof CARRIERS)[keyof typeof CARRIERS] {
  return CARRIERS[hashKind(hash) === "action" ? "action" : "entry"];
}

export interface HostCall {
  name: HostFunctionName;
  input: unknown;
  answer: unknown;
}

export function isHostCall<Name extends HostFunctionName>(
  call: HostCall,
  name: Name,
): call is { name: Name; input: HostInput<Name>; answer: HostOutput<Name> } {
  return call.name === name;
}

export function readsOf(call: HostCall, records: Records, roleTypes: RecordType[], agent: AgentKey): Read[] {
  const seenOf = (actions: (SignedAction | undefined)[], opType?: OpType): Read["seen"] =>
    actions.flatMap((signed) => records.get(signed?.hash) ?? []).map((fact) => ({ fact, opType }));
  const read = (
    address: string,
    seen: Read["seen"],
    isSet = false,
    types = seen.map(({ fact }) => fact.type),
  ): Read => ({
    fn: call.name,
    address,
    isSet,
    seen,
    types,
  });
  const linksRead = (query: LinkQuery): Read => {
    const links = linksFor(query, records);
    const seen = links.flatMap((fact): Read["seen"] => [
      { fact, opType: "RegisterAddLink" },
      ...fact.deletes.map((deletion) => ({ fact: deletion, opType: "RegisterRemoveLink" as const })),
    ]);
    return read(
      addressOf(query.base),
      seen,
      true,
      roleTypes.filter((type) => type.kind === "link" && isOfTypes(query, type)),
    );
  };

  if (isHostCall(call, "get")) {
    return call.input.map(({ hash }, at) => {
      const { store, delete: deletion } = carriersOf(hash);
      const deletes = (call.answer[at] ? undefined : records.get(hash))?.deletes ?? [];
      const gone = deletes.map((fact) => ({ fact, opType: deletion }));
      return read(addressOf(hash), [...seenOf([call.answer[at]?.signed], store), ...gone]);
    });
  }
  if (isHostCall(call, "get_details")) {
    return call.input.map(({ hash }, at) => {
      const [details, carriers] = [call.answer[at], carriersOf(hash)];
      return read(addressOf(hash), [
        ...seenOf(details?.kind === "Entry" ? details.actions : [details?.record.signed], carriers.store),
        ...seenOf(details?.updates ?? [], carriers.update),
        ...seenOf(details?.deletes ?? [], carriers.delete),
      ]);
    });
  }
  if (isHostCall(call, "get_links") || isHostCall(call, "get_links_details"))
    return call.input.map(({ query }) => linksRead(query));
  if (isHostCall(call, "count_links")) return [linksRead(call.input)];
  if (isHostCall(call, "must_get_valid_record"))
    return [read(addressOf(call.input), seenOf([call.answer.signed], "StoreRecord"))];
  if (isHostCall(call, "must_get_action") || isHostCall(call, "must_get_entry")) {
    const fact = records.get(call.input);
    return [read(addressOf(call.input), fact ? [{ fact }] : [])];
  }
  if (isHostCall(call, "query")) {
    const seen = seenOf(call.answer.map(({ signed }) => signed));
    const asked = call.input.entryTypes?.flatMap((one) =>
      roleTypes.filter(
        (type) =>
          one.kind === "App" &&
          type.kind === "entry" &&
          type.zomeIndex === one.zomeIndex &&
          type.index === one.entryIndex,
      ),
    );
    return [read(`chain ${addressOf(agent)}`, seen, true, asked)];
  }
  if (isHostCall(call, "get_agent_activity")) {
    const facts = call.answer.valid.flatMap(({ hash }) => records.get(hash) ?? []);
    return [
      read(
        `chain ${addressOf(call.input.agent)}`,
        facts.map((fact) => ({ fact })),
        true,
      ),
    ];
  }
  return [];
}

/** Deleted ones too. */
export function linksFor(query: LinkQuery, records: Records): Fact[] {
  const { base, tagPrefix, author } = query;
  return records.all.filter(
    ({ action, type }) =>
      action.type === "CreateLink" &&
      addressOf(action.base) === addressOf(base) &&
      isOfTypes(query, type) &&
      (author ?? action.author) === action.author &&
      (tagPrefix?.every((byte, at) => action.tag[at] === byte) ?? true),
  );
}

/** Whether any of these writes lies where one of the reads looked. */
export function touches(reads: Read[], writes: Fact[]): boolean {
  return reads.some(({ fn, address, types }) =>
    writes.some(
      ({ addresses, type }) =>
        addresses.includes(address) &&
        (fn.includes("links") ? types.includes(type) : type.kind === "entry" || address.startsWith("chain")),
    ),
  );
}

function isOfTypes({ types }: LinkQuery, type: RecordType): boolean {
  return types.some(
    ({ zomeIndex, linkTypes }) => zomeIndex === type.zomeIndex && (linkTypes?.includes(type.index) ?? true),
  );
}
