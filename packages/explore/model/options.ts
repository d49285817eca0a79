import { inspect } from "node:util";
import { drawSeed } from "../../backends/index.js";
import type { ScenarioOptions, TraceOption } from "../../scenario/index.js";
import type { FaultType } from "./deviation.js";

const STRATEGIES = ["random", "pct", "exhaustive"] as const;
const SYNCS = ["keep", "skip"] as const;
const FAULT_TYPES = { loss: "drop", partitions: "partition", crashes: "crash" } as const;

/** The options of `explore`. An environment variable in a comment is read when the option is not given. */
export interface ExploreOptions {
  /** How schedules are chosen; "random" by default. */
  strategy?: (typeof STRATEGIES)[number];
  /** At most this many runs, over all shards; 1,000 by default, and no limit if `timeMs` is given. */
  runs?: number;
  /** Starts no run after this much real time. A failure that is found late gets a quarter as much to be shrunk in. */
  timeMs?: number;
  /** Decides which runs are made. `FERMATA_SEED`; random by default. */
  seed?: number;
  /** For "exhaustive", the most deviations in a run (2 by default); for "pct", the bug depth (3). */
  depth?: number;
  /** How many faults of each kind one run may have; true is 1. None by default. */
  faults?: { [Kind in keyof typeof FAULT_TYPES]?: boolean | number };
  /** `FERMATA_EXPLORE_SYNCS`. With "skip", a `dhtSync` may return early, and the app is judged in place of the assertions. */
  syncs?: (typeof SYNCS)[number];
  /** The most that delays add up to between two `dhtSync`s; 5,000 by default. */
  maxDelayMs?: number;
  /** The same for partitions; 30,000 by default. */
  maxPartitionMs?: number;
  /** A run that takes more steps is inconclusive; 100,000 by default. */
  maxSteps?: number;
  /** Processes to search in. Above 1, the scenario must be given as a module. */
  workers?: number;
  /** `FERMATA_SHARD`. "2/5" makes every fifth run from the second on. It needs a seed. */
  shard?: `${number}/${number}`;
  /** Where to write the calm and the failing order side by side. `FERMATA_TRACE`. */
  trace?: TraceOption;
  /** With false, nothing is printed. */
  progress?: boolean;
  /** A tape test whose assertions the scenario uses. Needed only for one that is not on tape's default harness. */
  t?: object;
  /** The options of the scenario in each run, such as `arcs`. */
  scenario?: Omit<ScenarioOptions, "backend" | "seed" | "schedule" | "maxSteps" | "trace">;
}

/** What a single run needs to know. A replay stores it. */
export interface Limits {
  maxDelayMs: number;
  maxPartitionMs: number;
  maxSteps: number;
}

/** Plain data, so that it can be sent to a worker. */
export interface SearchSettings extends Limits {
  strategy: (typeof STRATEGIES)[number];
  seed: number;
  runs: number;
  timeMs: number;
  depth: number;
  faults: Record<FaultType, number>;
  syncs: (typeof SYNCS)[number];
  /** This search makes the runs whose number leaves `index` when divided by `count`. */
  share: { index: number; count: number };
}

const UNLIMITED = Number.MAX_SAFE_INTEGER;
const KEYS =
  "strategy runs timeMs seed depth faults syncs maxDelayMs maxPartitionMs maxSteps workers shard trace progress t scenario".split(
    " ",
  );

export function searchSettingsOf(options: ExploreOptions): SearchSettings {
  assertKnown("explore", options, KEYS);
  assertKnown("faults", options.faults ?? {}, Object.keys(FAULT_TYPES));
  const { strategy = "random" } = options;
  if (!STRATEGIES.includes(strategy)) {
    throw new TypeError(`There is no strategy ${inspect(strategy)}. Choose from: ${STRATEGIES.join(", ")}.`);
  }
  const syncs = SYNCS.find((name) => name === (options.syncs ?? (process.env.FERMATA_EXPLORE_SYNCS || "keep")));
  if (!syncs) {
    const given = options.syncs ?? process.env.FERMATA_EXPLORE_SYNCS;
    throw new TypeError(`\`syncs\` and FERMATA_EXPLORE_SYNCS must be "keep" or "skip", but it is ${inspect(given)}.`);
  }
  const seed = options.seed ?? (process.env.FERMATA_SEED ? Number(process.env.FERMATA_SEED) : undefined);
  const shard = options.shard ?? (process.env.FERMATA_SHARD || undefined);
  if (shard !== undefined && seed === undefined)
    throw new TypeError("Shards need the same `seed`, or they would not add up to one search.");
  const budget = (kind: keyof typeof FAULT_TYPES): number => {
    const given = options.faults?.[kind] ?? 0;
    return whole(`faults.${kind}`, typeof given === "boolean" ? Number(given) : given, 0);
  };
  return {
    strategy,
    syncs,
    seed: whole("seed", seed ?? drawSeed(), 0),
    runs: whole("runs", options.runs ?? (options.timeMs === undefined ? 1000 : UNLIMITED), 1),
    timeMs: whole("timeMs", options.timeMs ?? UNLIMITED, 1),
    depth: whole("depth", options.depth ?? (strategy === "pct" ? 3 : 2), 1),
    faults: { drop: budget("loss"), partition: budget("partitions"), crash: budget("crashes") },
    maxDelayMs: whole("maxDelayMs", options.maxDelayMs ?? 5000, 1),
    maxPartitionMs: whole("maxPartitionMs", options.maxPartitionMs ?? 30_000, 1),
    maxSteps: whole("maxSteps", options.maxSteps ?? 100_000, 1),
    share: shareOf(shard ?? "1/1"),
  };
}

export function whole(name: string, value: unknown, least: number): number {
  if (value === Infinity) return UNLIMITED;
  if (Number.isSafeInteger(value) && (value as number) >= least) return value as number;
  throw new TypeError(`\`${name}\` must be a whole number, ${least} or more, but it is ${inspect(value)}.`);
}

function shareOf(shard: string): SearchSettings["share"] {
  const [k, count] = /^(\d+)\/(\d+)$/.exec(shard)?.slice(1).map(Number) ?? [];
  if (k >= 1 && k <= count) return { index: k - 1, count };
  throw new TypeError(`\`shard\` must be like "2/5", the second of five, but it is ${inspect(shard)}.`);
}

function assertKnown(owner: string, options: object, keys: string[]): void {
  if (typeof options !== "object" || options === null) {
    throw new TypeError(
      `The options of ${owner} must be an object with any of ${keys.join(", ")}, not ${inspect(options)}.`,
    );
  }
  const unknown = Object.keys(options).find((key) => !keys.includes(key));
  if (unknown !== undefined) throw new TypeError(`${owner} has no option "${unknown}". It takes ${keys.join(", ")}.`);
}
