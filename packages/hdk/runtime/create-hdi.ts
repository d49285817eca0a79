import {
  entryHashOf,
  entryTypeOf,
  hashToBytes,
  isPrivate,
  type AgentKey,
  type ValidationOp,
} from "../../protocol/index.js";
import type { Hdi } from "../api/hdi.js";
import type { ZomeRecord } from "../api/records.js";
import { basics, mustGets } from "./basics.js";
import type { Session } from "./session.js";

export function createHdi(session: Session, op: ValidationOp, validator: AgentKey): Hdi {
  const { types } = session;
  const { author, prev } = op.signed.action;

  async function chain({ type }: { type?: string } = {}): Promise<ZomeRecord[]> {
    if (type !== undefined) types.entryType(type);
    if (prev === null) return [];
    const filter = { top: prev, take: null, untilHashes: [], untilTimestamp: null, includeCachedEntries: false };
    const activity = await session.ask("must_get_agent_activity", { author, filter });
    const records: ZomeRecord[] = [];
    for (const { signed } of activity.toSorted((a, b) => a.signed.action.seq - b.signed.action.seq)) {
      if (type !== undefined && types.entryName(signed.action) !== type) continue;
      const hash = isPrivate(entryTypeOf(signed.action)) ? null : entryHashOf(signed.action);
      records.push(types.record({ signed, entry: hash && (await session.ask("must_get_entry", hash)).entry }));
    }
    return records;
  }

  return {
    ...basics(session),
    ...mustGets(session),
    ...session.watching({ chain: chain as Hdi["chain"] }),
    record: types.record({ signed: op.signed, entry: "entry" in op ? op.entry : null }),
    author: hashToBytes(author),
    opType: op.type,
    unsafeValidatingAgent: () => hashToBytes(validator),
  };
}
