import type { Call, History } from "../history/history.js";
import { missesOf } from "../history/reads.js";
import { comparable, contentsOf, type Observation } from "../judges/observation.js";

/** With the call that it rests on. */
export type Sighting = Observation & { call: Call };

/** All of a sighting that follows from the call alone, and so holds until the call is made again. */
export type Outcome = Pick<Sighting, "call" | "writes" | "answer" | "contents" | "lacks" | "surplusOf" | "sharedEntry">;

/** @param blindWriters The calls that wrote more than they would have with all data there. */
export function outcomeOf(call: Call, writes: boolean, history: History, blindWriters: readonly Call[]): Outcome {
  const { result, error, reads } = call;
  const miss = error === undefined ? undefined : missesOf(history, reads).at(-1);
  const contents = result && contentsOf(result);
  const isRead = (writer: Call): boolean =>
    reads.some(({ hash }) => history.opsAt(hash).some(({ record }) => record.commit.call?.root === writer));
  return {
    call,
    writes,
    answer: result && comparable(result),
    contents,
    lacks: miss && `${miss.read.fn} misses ${miss.op.record.entryName ?? miss.op.record.action.type}`,
    surplusOf: blindWriters.find(isRead)?.fn,
    sharedEntry: contents?.repeated.length ? sharedEntryOf(call, history) : undefined,
  };
}

function sharedEntryOf({ reads }: Call, history: History): string | undefined {
  for (const { fn, hash } of reads) {
    const copies = fn === "get" ? history.opsAt(hash).filter(({ type }) => type === "StoreEntry") : [];
    if (new Set(copies.map(({ record }) => record.action.author)).size > 1) return copies[0].record.entryName;
  }
  return undefined;
}
