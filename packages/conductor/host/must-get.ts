import { asAddress, type Dependencies, type DhtHash, type EntryHash } from "../../protocol/index.js";
import { after, HostError, MissingDependencies, type Eventual } from "../../ribosome/index.js";
import { activityFault } from "../dht/read-activity.js";
import { debugChainFilter } from "../wording/rust-debug.js";
import type { CellInvocation, Handlers, Validation } from "./invocation.js";
import { reported } from "./reads.js";

type Reader = Validation | CellInvocation;

export const MUST_GETS = {
  must_get_entry: (reader, hash) =>
    after(
      look(reader, "must_get_entry", hash, () => reader.cascade.entry(asAddress(hash) as EntryHash)),
      (entry) => (entry ? { hash, entry } : missing(reader, hashes(hash), `Failed to get EntryHashed ${hash}`)),
    ),

  must_get_action: (reader, hash) =>
    after(
      look(reader, "must_get_action", hash, () => reader.cascade.action(hash)),
      (signed) => signed ?? missing(reader, hashes(hash), `Failed to get SignedActionHashed ${hash}`),
    ),

  must_get_valid_record(reader, hash) {
    const finding = look(reader, "must_get_valid_record", hash, () => reader.cascade.judgedRecord(hash));
    return after(finding, (held) => {
      if (held?.status === "Valid") return held.record;
      if (held && reader.kind === "validate")
        reader.verdict = { kind: "invalid", reason: "Found a record, but it is invalid" };
      return missing(reader, hashes(hash), `Failed to get Record ${hash}`);
    });
  },

  must_get_agent_activity(reader, { author, filter }) {
    const { view, fetches: fetchesBefore } = reader.cascade;
    if (filter.take === 0 && view.behaviour.explainsMissingActivity) {
      throw new HostError("Input parameters are invalid: ChainFilter take must be greater than 0");
    }
    return after(filter.take === 0 ? null : reader.cascade.stretch(author, filter), (stretch) => {
      if (stretch) return stretch.map((signed) => ({ signed, entry: null }));
      const { fault, isFinal } = activityFault(view, author, filter, reader.cascade.fetches > fetchesBefore);
      const text = `must_get_agent_activity ${fault} for author ${author} and filter ${debugChainFilter(filter, view.behaviour)}`;
      if (isFinal) throw new HostError(text);
      return missing(reader, { kind: "activity", author, filter }, text);
    });
  },
} satisfies Handlers<Reader>;

/** What a validator asks for is told with its op. */
function look<Found>(reader: Reader, fn: string, hash: DhtHash, find: () => Eventual<Found>): Eventual<Found> {
  return reader.kind === "validate" ? find() : reported(reader, { fn, hash }, find);
}

function missing({ kind }: Reader, dependencies: Dependencies, text: string): never {
  throw kind === "validate" || kind === "init" ? new MissingDependencies(dependencies) : new HostError(text);
}

function hashes(hash: DhtHash): Dependencies {
  return { kind: "hashes", hashes: [hash] };
}
