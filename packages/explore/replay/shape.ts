import * as v from "valibot";
import { CHANCES } from "../../conductor/index.js";
import { count, list, object, oneOf, parse, text, variants } from "../../schema/index.js";
import type { Departure, Deviation } from "../model/deviation.js";
import type { Lag } from "../model/lag.js";
import type { Limits } from "../model/options.js";

/** Tells one `runScenario` of a suite from all others. */
export interface TestId {
  /** Without its folder, so that a replay works from any. */
  file: string;
  /** The test's, or else its line. */
  name: string;
  /** Among that test's scenarios, counting from 1. */
  nth: number;
}

/** With the kind of defect that it showed. */
export type RecordedLag = Lag & { kind: string };

/** What it takes to make a run again, and to tell where another run departs from it. */
export interface Recording {
  seed: number;
  deviations: Deviation[];
  limits: Limits;
  /** The calls and waits that the test began, in order. */
  moments: string[];
  /** The end of each zome's hash. */
  code: string[];
  /** The first line of the failure. */
  error: string;
  /** Absent from the replays of the first release, in which a record waited for the action before it. */
  recordsWaitForNothing?: boolean;
  /** As `FERMATA_REPLAY`, it then applies to this scenario alone. */
  test?: TestId;
  /** What the run deviates from, if that is not the calm schedule. */
  schedule?: "shuffled";
  /** In the replay of a defect, which has no deviations or moments. */
  lag?: RecordedLag;
}

export function readRecording(value: unknown): Recording {
  parse(recording, value, ({ place, complaint }) => new Error(`${place ? `its ${place}` : "it"} ${complaint}`));
  return value as Recording;
}

const point = { when: oneOf(["before", "after"]), moment: text };
const placed = { at: object(point), until: v.optional(object({ ...point, delayMs: v.optional(count) })) };
const message = {
  ...placed,
  kind: oneOf(["data", "signal", "call"]),
  from: v.optional(text),
  to: v.optional(text),
  opType: v.optional(text),
  nth: v.optional(count),
  seqs: v.optional(list(count, 2, 2)),
};
const deviation = variants("type", {
  hold: message,
  drop: message,
  chance: {
    ...placed,
    chance: oneOf(Object.keys(CHANCES)),
    answer: oneOf(Object.values(CHANCES).flat()),
    node: v.optional(text),
    nth: v.optional(count),
  },
  pause: { ...placed, node: text, stage: text },
  late: { ...placed, delayMs: count },
  partition: { ...placed, node: text },
  crash: { ...placed, node: text },
} satisfies Record<Departure["type"], object>);

const recording = object({
  seed: count,
  deviations: list(deviation),
  limits: object({ maxDelayMs: count, maxPartitionMs: count, maxSteps: count }),
  moments: list(text),
  code: list(text),
  error: text,
  recordsWaitForNothing: v.optional(v.boolean("true or false")),
  test: v.optional(object({ file: text, name: text, nth: count })),
  schedule: v.optional(oneOf(["shuffled"])),
  lag: v.optional(
    object({
      kind: text,
      from: text,
      players: list(text),
      skips: count,
      isInOrder: v.boolean(),
      seed: count,
      reversed: v.optional(text),
    }),
  ),
} satisfies Record<keyof Recording, object>);
