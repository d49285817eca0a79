// The parts of the lore that more than one file reads. A count that only keeps one check from repeating is that check's own.
import type { Path } from "../../shapes/index.js";
import type { Lesson } from "./lesson.js";
import type { Shelf } from "./lore.js";
import type { Permission } from "./report.js";
import type { Name, Oddity } from "./story.js";
import type { Fn, Operation, RecordType } from "./subject.js";

/** An input that once led somewhere new. Its hashes are of another run. */
export interface Example {
  player: Name;
  input: unknown;
  oddities: Oddity[];
  /** Absent if the call succeeded. */
  refusal?: string;
}

export interface Refusal {
  key: string;
  words: string;
}

type Keyed = Pick<Fn | RecordType, "key">;

export const COUNT = {
  calls: (fn: Keyed): string => `calls ${fn.key}`,
  succeeded: (fn: Keyed): string => `succeeded ${fn.key}`,
  wrote: (fn: Keyed): string => `wrote ${fn.key}`,
  /** It wrote more than the links of a path, or sent a signal, or called out. */
  acted: (fn: Keyed): string => `acted ${fn.key}`,
  /** It was called for real, and not only rehearsed. */
  made: (fn: Keyed): string => `made ${fn.key}`,
  /** Of two agents who make it, the second was seen to be refused. */
  conflicts: (fn: Keyed): string => `conflicts ${fn.key}`,
  calledOut: (fn: Keyed): string => `called out ${fn.key}`,
  ranAway: (fn: Keyed): string => `ran away ${fn.key}`,
  refused: (fn: Keyed, refusal: string): string => `refused ${fn.key} ${refusal}`,
  /** Another player called it with a grant, as part of the app. */
  calledRemotely: (fn: Keyed): string => `called remotely ${fn.key}`,
  /** A function read records of this type, or looked for such links. */
  reads: (fn: Keyed, type: Keyed): string => `reads ${fn.key} ${type.key}`,
  creates: (fn: Keyed, type: Keyed): string => `creates ${fn.key} ${type.key}`,
  /** Some function would notice such a change to a record of this type. */
  notices: (type: Keyed, operation: Operation): string => `notices ${type.key} ${operation}`,
  /** A function does this to another's record, or refuses to. */
  changesOthers: (type: Keyed, operation: Operation): string => `changes others ${type.key} ${operation}`,
  guards: (type: Keyed, operation: Operation): string => `guards ${type.key} ${operation}`,
  /** A function wrote something else than its caller's key there. */
  notOwnKey: (type: Keyed, operation: Operation, path: Path): string =>
    `not own key ${type.key} ${operation} ${fieldOf(path)}`,
  /** A function wrote this value there. */
  value: (type: Keyed, operation: Operation, path: Path, digest: string): string =>
    `value ${type.key} ${operation} ${fieldOf(path)} ${digest}`,
  /** Some function has taken a made-up text in a field of this name. */
  takesAnyText: (field: string): string => `takes any text ${field}`,
  /** How often a field was given a hash of this type, and how often that led anywhere. */
  given: (fn: Keyed, field: string | undefined, type: Keyed): string => `given ${fn.key} ${field} ${type.key}`,
  fitted: (fn: Keyed, field: string | undefined, type: Keyed): string => `fitted ${fn.key} ${field} ${type.key}`,
};

export const SHELF = {
  examples: (fn: Keyed): Shelf<Example> => `examples ${fn.key}`,
  refusals: (fn: Keyed): Shelf<Refusal> => `refusals ${fn.key}`,
  lessons: (fn: Keyed): Shelf<Lesson> => `lessons ${fn.key}`,
  /** Other texts that were taken in a field of this name. */
  texts: (field: string): Shelf<string> => `texts ${field}`,
  /** The names of the functions that write a type. */
  writers: (typeKey: string): Shelf<string> => `writers ${typeKey}`,
  /** The following four are by a type's key. */
  linkNames: "link names" as Shelf<string>,
  joins: "joins" as Shelf<string>,
  permissions: (operation: Operation, who: "author" | "others"): Shelf<Permission> => `may ${operation} ${who}`,
  guards: (operation: Operation): Shelf<string> => `guards ${operation}`,
  /** Why runs ended early. */
  mishaps: "mishaps" as Shelf<string>,
};

/** A path as people write it, without the places in lists: `items.price`. */
export function fieldOf(path: Path): string {
  return path.filter((step) => typeof step === "string").join(".");
}
