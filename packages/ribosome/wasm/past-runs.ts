import { Recent } from "../../protocol/index.js";
import type { BlockCounts } from "../counting.js";

export interface Question {
  name: string;
  input: Uint8Array;
}

/** All that passed between a guest and its host in a call that returned. Given the same answers, it does the same. */
export interface PastRun {
  questions: Question[];
  answers: Uint8Array[];
  output: Uint8Array;
  counts: BlockCounts | undefined;
}

type Weighed = PastRun & { bytes: number };

const MAX_INPUT_BYTES = 4096;
const MAX_RUN_BYTES = 2 ** 18;
/** About what V8 needs for an array of bytes beyond its content. */
const OVERHEAD_BYTES = 200;
/** One input has many runs, since each agent gets other answers, and gets others again later. */
const MAX_RUNS_OF_AN_INPUT = 12;

const runsByCall = new Recent<string, Weighed[]>(2 ** 22, (runs) => runs.reduce((sum, { bytes }) => sum + bytes, 0));
let moduleCount = 0;

/** The calls of one compiled guest, with its limits, that this process has run lately. */
export class PastRuns {
  private readonly id = ++moduleCount;

  /** Null for a call that is not to be remembered. Validators' verdicts are remembered by the conductor. */
  keyOf(fn: string, input: Uint8Array): string | null {
    if (fn === "validate" || input.length > MAX_INPUT_BYTES) return null;
    return `${this.id} ${fn.length} ${fn}${Buffer.from(input).toString("latin1")}`;
  }

  of(key: string): readonly PastRun[] {
    return runsByCall.get(key) ?? [];
  }

  add(key: string, { questions, answers, output, counts }: PastRun): void {
    const parts = [output, ...answers, ...questions.map(({ input }) => input)];
    const bytes = parts.reduce(
      (sum, { length }) => sum + length + OVERHEAD_BYTES,
      key.length + (counts?.byteLength ?? 0),
    );
    if (bytes > MAX_RUN_BYTES) return;
    const earlier = runsByCall.get(key)?.slice(0, MAX_RUNS_OF_AN_INPUT - 1) ?? [];
    runsByCall.set(key, [{ questions, answers, output: output.slice(), counts, bytes }, ...earlier]);
  }
}
