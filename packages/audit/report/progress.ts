import { realElapsedMs } from "../../platform/index.js";
import { counted } from "../../trace/index.js";
import type { AuditProgress } from "../model/report.js";

const REDRAW_MS = 100;
const LOG_EVERY_MS = 10_000;
const BAR_WIDTH = 12;
const CLEAR_LINE = "\r\x1b[K";

/** As much of `process.stderr` as progress needs. */
export interface ProgressStream {
  isTTY?: boolean;
  columns?: number;
  write(text: string): unknown;
}

/** In a terminal, one line that is redrawn and leaves nothing behind. In a log, a line for each phase and every 10 s. */
export class ProgressLine {
  readonly #isLive: boolean;
  readonly #startMs: number;
  #last?: { phase: AuditProgress["phase"]; atMs: number };

  constructor(
    private readonly stream: ProgressStream,
    private readonly nowMs: () => number = realElapsedMs,
  ) {
    this.#isLive = stream.isTTY === true && process.env.TERM !== "dumb";
    this.#startMs = nowMs();
  }

  show(progress: AuditProgress): void {
    const atMs = this.nowMs() - this.#startMs;
    const pauseMs = this.#isLive ? REDRAW_MS : LOG_EVERY_MS;
    if (this.#last?.phase === progress.phase && atMs - this.#last.atMs < pauseMs) return;
    this.#last = { phase: progress.phase, atMs };
    const text = `${String(Math.floor(atMs / 1000)).padStart(3)} s  ${sentenceOf(progress)}`;
    if (!this.#isLive) return void this.stream.write(`${text}\n`);
    // A line that wraps could not be cleared.
    const room = (this.stream.columns || 80) - 1;
    const withBar = `${barOf(progress)}${text}`;
    this.stream.write(CLEAR_LINE + (withBar.length <= room ? withBar : text.slice(0, room)));
  }

  end(): void {
    if (this.#isLive && this.#last) this.stream.write(CLEAR_LINE);
  }
}

function sentenceOf({ phase, done, total, succeeded, functions, found }: AuditProgress): string {
  const share = total === null ? `${done}` : `${done} of ${total}`;
  return phase === "playing"
    ? `Playing: run ${share}, ${succeeded} of ${functions} functions, ${counted(found, "suspicion")}`
    : `Proving: suspicion ${share}, ${counted(found, "finding")}`;
}

function barOf({ done, total }: AuditProgress): string {
  return total ? "█".repeat(Math.round(BAR_WIDTH * Math.min(1, done / total))).padEnd(BAR_WIDTH, "░") : "";
}
