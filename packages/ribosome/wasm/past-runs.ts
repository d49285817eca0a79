import { Recent } from "../../protocol/index.js";
import type { BlockCounts } from "../counting.js";
import type { Question } from "./host-line.js";

/** All that passed between a guest and its host in a call that returned. Given the same answers, it does the same. */
export interface PastRun {
  questions: Question[];
  answers: Uint8Array[];
  output: Uint8Array;
  counts: BlockCounts | undefined;
}

type Weighed = PastRun & { bytes: number };

const MAX_INPUT_BYTES = 4096;
const MAX_RUN_BYTES = 2 ** 16;
/** About what V8 needs for an array of bytes beyond its content. */
const OVERHEAD_BYTES = 200;
/** One input has many runs, since each agent gets other answers, and gets others again later. */
const MAX_RUNS_OF_AN_INPUT = 12;

const weigh = (runs: Weighed[]): number => runs.reduce((sum, { bytes }) => sum + bytes, 0);
/** By call. A guest that counts is slower to run, and its counts are ten times the size of all else. */
const STORES = {
  plain: new Recent<string, Weighed[]>(2 ** 20, weigh),
  counting: new Recent<string, Weighed[]>(2 ** 24, weigh),
};
let moduleCount = 0;

/** The calls of one compiled guest, with its limits, that this process has run lately. */
export class PastRuns {
  private readonly id = ++moduleCount;
  private readonly runsByCall: Recent<string, Weighed[]>;

  constructor(isCounting: boolean) {
    this.runsByCall = isCounting ? STORES.counting : STORES.plain;
  }

  /** Null for a call that is not to be remembered. Validators' verdicts are remembered by the conductor. */
  keyOf(fn: string, input: Uint8Array): string | null {
    if (fn === "validate" || input.length > MAX_INPUT_BYTES) return null;
    return `${this.id} ${fn.length} ${fn}${Buffer.from(input).toString("latin1")}`;
  }

  of(key: string): readonly PastRun[] {
    return this.runsByCall.get(key) ?? [];
  }

  add(key: string, { questions, answers, output, counts }: PastRun): void {
    const parts = [output, ...answers, ...questions.map(({ input }) => input)];
    const exchanged = parts.reduce((sum, { length }) => sum + length + OVERHEAD_BYTES, key.length);
    if (exchanged > MAX_RUN_BYTES) return;
    const bytes = exchanged + (counts?.byteLength ?? 0);
    const earlier = this.runsByCall.get(key)?.slice(0, MAX_RUNS_OF_AN_INPUT - 1) ?? [];
    this.runsByCall.set(key, [{ questions, answers, output: output.slice(), counts, bytes }, ...earlier]);
  }
}
