// What happened in a run, in a form that does not depend on that run's hashes, so that it can be written as a test.
import type { ActionType } from "../../protocol/index.js";
import type { Path } from "../../shapes/index.js";

export const ACTORS = ["alice", "bob", "carol"] as const;
/** He never writes and nobody names him, so the app has given him no right: he stands for anyone at all. */
export const OUTSIDER = "dave";
export const PLAYERS = [...ACTORS, OUTSIDER] as const;
export type Name = (typeof PLAYERS)[number];

/** The id of what the set-up module does, which comes before every story. */
export const SET_UP = 0;

export interface Callable {
  role: string;
  zome: string;
  name: string;
}

/** How a test finds a record on a chain, just after the step that wrote it. */
export interface RecordPlace {
  step: number;
  player: Name;
  role: string;
  action: ActionType;
  type?: { zomeIndex: number; index: number };
  /** Counts from the newest such record, which is 1. */
  back: number;
  /** For the name of a variable. */
  label: string;
}

/** Where a value comes from that differs from run to run. */
export type Source =
  | { of: "key"; player: Name }
  | { of: "dna"; role: string }
  | { of: "result"; step: number; path: Path }
  | { of: "signal"; step: number; player: Name; back: number; path: Path }
  | { of: "record"; step: number; place: RecordPlace; path: Path };

/** A part of an input that comes from elsewhere. A hash may be needed in its other form. */
export interface Slot {
  path: Path;
  source: Source;
  convert?: "asText" | "asBytes";
}

/** A part of an input that was made unusual on purpose. */
export interface Oddity {
  path: Path;
  /** As in "title is empty". */
  words: string;
  /** What stood there before. */
  plain: unknown;
  /** It is from the zome's own code, so the app may well expect it. */
  isConstant?: boolean;
}

export interface Step {
  id: number;
  player: Name;
  fn: Callable;
  input: unknown;
  slots: Slot[];
  oddities: Oddity[];
  /** The steps whose writes it read. */
  needs: number[];
  /** "echoes" if it also sent a signal, or made another player act. */
  effect: "reads" | "writes" | "echoes";
  /** It does what the app may forbid once it is mended, so a test had better do without it. */
  isDubious?: boolean;
  /** The app may refuse it, and the story goes on. */
  mayFail?: boolean;
  /** The step before it, whose writes its player had not received. */
  blindTo?: number;
  /** How much time passes first. */
  pauseMs?: number;
}

/** Those steps, and the ones whose values they use. With `hasNeeds`, also the ones whose writes they read. */
export function sliceOf(story: Step[], ids: Iterable<number>, hasNeeds: boolean): Step[] {
  const kept = new Set(ids);
  for (const step of story.toReversed()) {
    if (!kept.has(step.id)) continue;
    for (const { source } of step.slots) if ("step" in source) kept.add(source.step);
    for (const id of hasNeeds ? step.needs : []) kept.add(id);
  }
  return story.filter(({ id }) => kept.has(id));
}

export function hasOddValue({ oddities }: Pick<Step, "oddities">): boolean {
  return oddities.some(({ isConstant }) => !isConstant);
}

export function isOdd(step: Step): boolean {
  return hasOddValue(step) || step.isDubious === true;
}
