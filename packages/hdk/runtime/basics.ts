import { codecFor, hashToBytes } from "../../protocol/index.js";
import type { Basics, MustGets } from "../api/hdk.js";
import type { ZomeRecord } from "../api/records.js";
import { toBase64 } from "../base/hashes.js";
import { decode, encode, MAY_GO_TO_RUST } from "./payloads.js";
import type { Session } from "./session.js";
import { valueOf } from "./zome-types.js";

export function basics(session: Session): Basics {
  const { name, hash, modifiers } = session.askNow("dna_info", null);
  const { networkSeed, properties } = modifiers;
  return {
    dna: { name, hash: hashToBytes(hash), networkSeed, properties: decode(properties) },
    ...session.watching<Omit<Basics, "dna">>({
      hashEntry: async (type, value) =>
        hashToBytes(codecFor(session.zome.line).hashEntry(await session.types.entry(type, value))),
      verifySignature: async (agent, signature, data) =>
        session.ask("verify_signature", {
          key: toBase64(agent, "agent"),
          signature,
          data: encode(data, "The data", MAY_GO_TO_RUST),
        }),
      log: (message, level = "info") => void session.askNow("trace", { level, message: String(message) }),
      host: (fn, input) => session.ask(fn, input),
    }),
  };
}

export function mustGets(session: Session): MustGets {
  return session.watching<MustGets>({
    mustGetValidRecord: async (hash, { type } = {}) =>
      session.types.record(await session.ask("must_get_valid_record", toBase64(hash, "action")), type) as never,
    async mustGetAction(hash) {
      const signed = await session.ask("must_get_action", toBase64(hash, "action"));
      return session.types.record({ signed, entry: null }) as ZomeRecord<never>;
    },
    mustGetEntry: async (hash) => valueOf((await session.ask("must_get_entry", toBase64(hash, "entry"))).entry),
  });
}
