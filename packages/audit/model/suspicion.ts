import type { OpType, WasmHash } from "../../protocol/index.js";
import { leavesOf, type Path } from "../../shapes/index.js";
import type { FindingKind, Severity } from "./report.js";
import type { Name, RecordPlace, Step } from "./story.js";
import type { Operation } from "./subject.js";

/** What rehearsals point to. It becomes a finding only if its test fails in a network of its own. */
export interface Suspicion {
  id: string;
  kind: FindingKind;
  role: string;
  zome: string;
  entryType: string | null;
  functions: string[];
  /** The key of a type, all of whose writers are named too. */
  writersOf?: string;
  /** Equal for suspicions that one change would mend. */
  cause?: string;
  /** Of a crash: the blocks that it ran and that no sound call had. They tell where it was, with no line tables. */
  trap?: [WasmHash, number][];
  /** It reached a limit of the play, which a test must go far beyond. */
  isRunaway?: boolean;
  /** Anyone may do this to the type. If that is so for every type of its kind in the zome, it is one fault. */
  openTo?: { operation: Operation; kind: "entry" | "link" };
  /** The first that holds, by all that the audit has learned in the end, is taken. With none it is dropped. */
  readings: Reading[];
  story: Step[];
  check: Check;
}

/** In a title, stands for the function that refuses what peers accept, which a later run may be the first to meet. */
export const GUARD = "\0guard";

export interface Reading {
  severity: Severity;
  /** Both without a full stop. */
  title: string;
  advice: string;
  /** Keys of the lore, all of which must have been counted, and none of which may have been. */
  when?: string[];
  unless?: string[];
}

/** A record that does not reach one player, or only one of its ops. */
export interface Lateness {
  player: Name;
  place: RecordPlace;
  opType?: OpType;
  words: string;
}

/** An action that is published without the coordinator. */
export interface Forgery {
  by: Name;
  operation: Operation;
  /** The record to update or delete. */
  original?: RecordPlace;
  /** The record whose content is copied, with these changes. */
  model: RecordPlace;
  changes: Change[];
  /** Completes "bob …". */
  words: string;
  /** If peers accept only this op of it, which is the one that takes effect. */
  opType?: OpType;
}

/** A link's content is `{ base, target, tag }`. */
export type Change = { path: Path; value: unknown } | { path: Path; keyOf: Name; isText: boolean };

/** What a test asserts. Every `step` in it is the id of one that the test cannot do without. */
export type Check =
  | { type: "crash"; step: number }
  | { type: "callback"; step: number; fn: string; late?: Lateness }
  | { type: "lost signal"; step: number; late: Lateness }
  | { type: "late"; step: number; late: Lateness; isCrash: boolean }
  | { type: "goes back"; step: number; older: { step: number }; before: { step: number }; late: Lateness }
  | { type: "conflict"; step: number; earlier: { step: number } }
  | { type: "order"; step: number; chance: string }
  | { type: "disagreement"; step: number; other: Name; first: { step: number }; tie: { step: number } }
  | { type: "unvalidated"; step: number; peer: Name; role: string }
  | { type: "forgery"; forgery: Forgery; peer: Name; isCrash: boolean }
  | { type: "leak"; step: number; secret: Secret; chain?: { player: Name; role: string }; peer: Name }
  | { type: "open call"; step: number; secret?: Secret };

/** A text that only a private entry should hold, and the step that wrote that. */
export interface Secret {
  text: string;
  step: number;
}

export function pinsOf(check: Check): number[] {
  return leavesOf(check).flatMap(({ path, value }) => (path.at(-1) === "step" ? (value as number) : []));
}
