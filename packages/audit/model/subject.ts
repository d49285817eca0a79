import type { Line } from "../../protocol/index.js";
import type { AppWithOptions } from "../../scenario/index.js";
import type { Shape } from "../../shapes/index.js";
import type { Lesson } from "./lesson.js";
import type { Callable } from "./story.js";

/** The app under audit, and all that is known of it before the first run. It is plain data, which workers are sent. */
export interface Subject {
  /** The app, or the URL of the module that exports it. */
  app: AppWithOptions | string;
  /** The URL of the set-up module. */
  setup?: string;
  /** Whether a test can install it without `setUpPlayers`. */
  isPlain: boolean;
  line: Line;
  /** Those that are audited. */
  roles: string[];
  functions: Fn[];
  types: RecordType[];
  /** What the app's own tests do. */
  lessons: Lesson[];
}

/** A key is "zome/name", with the role in front where two roles have that zome. Findings' ids are made of keys. */
export interface Fn extends Callable {
  key: string;
  input: Shape;
  rustResult?: string;
}

export interface RecordType {
  key: string;
  role: string;
  zome: string;
  kind: "entry" | "link";
  zomeIndex: number;
  index: number;
  name: string;
  isPrivate: boolean;
  shape?: Shape;
}

export type Operation = "create" | "update" | "delete";
