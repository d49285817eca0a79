import { hashToBytes } from "../../protocol/index.js";
import type { Hdk } from "../api/hdk.js";
import { basics, mustGets } from "./basics.js";
import { messaging } from "./messaging.js";
import { encode, MAY_GO_TO_RUST } from "./payloads.js";
import { reads } from "./reads.js";
import type { Session } from "./session.js";
import { writes } from "./writes.js";

const RANDOM_BYTES = 6;

export function createHdk(session: Session): Hdk {
  const { author, provenance } = session.askNow("call_info", null);
  const { name: zome, scheduled = {} } = session.zome.spec;
  return {
    ...basics(session),
    ...mustGets(session),
    ...session.watching({
      ...writes(session),
      ...reads(session),
      ...messaging(session),
      sign: async (data: unknown) =>
        session.ask("sign", { key: author, data: encode(data, "The data", MAY_GO_TO_RUST) }),
    }),
    agent: hashToBytes(author),
    caller: hashToBytes(provenance),
    now: () => session.askNow("sys_time", null),
    randomBytes(length) {
      if (!Number.isInteger(length) || length < 0) throw new TypeError(`randomBytes takes a count, not ${length}.`);
      return new Uint8Array(session.askNow("random_bytes", length));
    },
    random: () => Buffer.from(session.askNow("random_bytes", RANDOM_BYTES)).readUIntBE(0, RANDOM_BYTES) / 2 ** 48,
    schedule(name) {
      if (!Object.hasOwn(scheduled, name))
        throw new TypeError(`Zome ${zome} has no ${JSON.stringify(name)} in scheduled.`);
      session.askNow("schedule", name);
    },
  };
}
