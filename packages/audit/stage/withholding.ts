import type { OpType, SignedAction, SignedLink } from "../../protocol/index.js";
import { HostError } from "../../ribosome/index.js";
import { carriersOf, isHostCall, linksFor, type HostCall } from "./reads.js";
import type { Fact, Records } from "./records.js";

/** Whether that op of a record has not arrived. A record of the reader's own chain is asked about with no op. */
export type IsLate = (fact: Fact, opType?: OpType) => boolean;

/**
 * The answer that a host call would have had without some ops. That shows in a millisecond what a late op does to a
 * read. Validation may rule such a view out, which only the test finds, by really holding the op back.
 */
export function withheld(call: HostCall, records: Records, isLate: IsLate): unknown {
  const has = (signed: SignedAction, opType?: OpType): boolean => {
    const fact = records.get(signed.hash);
    return !fact || !isLate(fact, opType);
  };
  const only = <Signed extends SignedAction>(actions: Signed[], opType: OpType): Signed[] =>
    actions.filter((signed) => has(signed, opType));
  const isUndeleted = ({ deletes }: Fact, opType: OpType): boolean =>
    deletes.length > 0 && deletes.every((deletion) => isLate(deletion, opType));

  if (isHostCall(call, "get")) {
    return call.answer.map((record, at) => {
      const { hash } = call.input[at];
      const [fact, carriers] = [records.get(hash), carriersOf(hash)];
      const found = record ?? (fact && isUndeleted(fact, carriers.delete) ? fact.record : null);
      return found && has(found.signed, carriers.store) ? found : null;
    });
  }
  if (isHostCall(call, "get_details")) {
    return call.answer.map((details, at) => {
      if (!details) return null;
      const { store, update, delete: deletion } = carriersOf(call.input[at].hash);
      const changes = { updates: only(details.updates, update), deletes: only(details.deletes, deletion) };
      if (details.kind === "Record") return has(details.record.signed, store) ? { ...details, ...changes } : null;
      const actions = only(details.actions, store);
      return actions.length > 0 ? { ...details, ...changes, actions } : null;
    });
  }
  if (isHostCall(call, "get_links")) {
    return call.answer.map((links, at) => {
      const deleted = linksFor(call.input[at].query, records).filter((link) => isUndeleted(link, "RegisterRemoveLink"));
      const all = [...links, ...deleted.map(({ record }) => record.signed as SignedLink)];
      return only(all, "RegisterAddLink").sort((a, b) => a.action.timestamp - b.action.timestamp);
    });
  }
  if (isHostCall(call, "get_links_details")) {
    return call.answer.map((links) =>
      links
        .filter(({ create }) => has(create, "RegisterAddLink"))
        .map(({ create, deletes }) => ({ create, deletes: only(deletes, "RegisterRemoveLink") })),
    );
  }
  if (isHostCall(call, "count_links")) {
    return linksFor(call.input, records).filter(
      (link) => !isLate(link, "RegisterAddLink") && link.deletes.every((one) => isLate(one, "RegisterRemoveLink")),
    ).length;
  }
  if (isHostCall(call, "query")) return call.answer.filter(({ signed }) => has(signed));
  if (isHostCall(call, "must_get_valid_record") && !has(call.answer.signed, "StoreRecord"))
    throw new HostError(`Failed to get Record ${call.input}`);
  return call.answer;
}
