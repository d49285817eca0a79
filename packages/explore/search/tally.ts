import { realElapsedMs } from "../../platform/index.js";
import { counted } from "../../trace/index.js";
import type { Run } from "../run/run.js";

const TERMINAL_INTERVAL_MS = 100;
const LOG_INTERVAL_MS = 10_000;

export type Outcome = Pick<Run, "status" | "fingerprint">;

/** Counts a search's runs. */
export class Tally {
  runs = 0;
  inconclusive = 0;
  readonly #schedules = new Set<number>();

  constructor(private readonly onRun: (outcome: Outcome) => void = () => {}) {}

  get distinct(): number {
    return this.#schedules.size;
  }

  add({ status, fingerprint }: Outcome): void {
    this.runs++;
    this.inconclusive += Number(status === "inconclusive");
    this.#schedules.add(fingerprint);
    this.onRun({ status, fingerprint });
  }

  toString(): string {
    const counts = [counted(this.runs, "run"), counted(this.distinct, "distinct schedule")];
    return [...counts, ...(this.inconclusive > 0 ? [`${this.inconclusive} inconclusive`] : [])].join(", ");
  }
}

/** One line that is rewritten on a terminal; elsewhere a plain line now and then. It goes to stderr, clear of TAP. */
export class Progress {
  readonly #isTerminal = process.stderr.isTTY && !process.env.CI;
  #shownMs = realElapsedMs();

  constructor(
    private readonly isOn: boolean,
    private readonly prefix = "explore",
  ) {}

  update(text: () => string): void {
    if (realElapsedMs() - this.#shownMs < (this.#isTerminal ? TERMINAL_INTERVAL_MS : LOG_INTERVAL_MS)) return;
    this.#shownMs = realElapsedMs();
    this.#write(text(), !this.#isTerminal);
  }

  /** Takes the line off a terminal. */
  clear(): void {
    if (this.isOn && this.#isTerminal) process.stderr.write("\r\x1b[2K");
  }

  finish(text: string): void {
    this.#write(text, true);
  }

  #write(text: string, endsLine: boolean): void {
    if (this.isOn)
      process.stderr.write(`${this.#isTerminal ? "\r\x1b[2K" : ""}${this.prefix}: ${text}${endsLine ? "\n" : ""}`);
  }
}
