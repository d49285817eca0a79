import { entryHashOf, type AgentKey } from "../../protocol/index.js";
import { addressOf } from "../model/values.js";
import { isHostCall, type HostCall } from "./reads.js";
import type { Fact } from "./records.js";

/**
 * The answer that a host call would have had if the records at one address had come newest first. Turning one list at a
 * time tells which of them an answer depends on.
 */
export function turnedAt(call: HostCall, address: string, items: Fact[], reader: AgentKey): unknown {
  if (isHostCall(call, "get")) {
    return call.answer.map((record, at) => {
      // A reader is given its own copy of an entry, if it has one.
      if (!record || addressOf(call.input[at].hash) !== address || record.signed.action.author === reader)
        return record;
      const isCopy = ({ action, deletes }: Fact): boolean =>
        addressOf(entryHashOf(action) ?? "") === address && deletes.length === 0;
      return items.findLast(isCopy)?.record ?? record;
    });
  }
  if (isHostCall(call, "get_details")) {
    return call.answer.map((details, at) => {
      if (!details || addressOf(call.input[at].hash) !== address) return details;
      const changes = { updates: details.updates.toReversed(), deletes: details.deletes.toReversed() };
      return { ...details, ...changes, ...(details.kind === "Entry" && { actions: details.actions.toReversed() }) };
    });
  }
  if (isHostCall(call, "get_links_details")) {
    return call.answer.map((links, at) =>
      addressOf(call.input[at].query.base) === address
        ? links.map(({ create, deletes }) => ({ create, deletes: deletes.toReversed() })).reverse()
        : links,
    );
  }
  return call.answer;
}
