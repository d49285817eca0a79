import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { stripVTControlCharacters } from "node:util";
import type { Log } from "../logger.js";
import { missingBinary } from "./release.js";

const KILL_AFTER_MS = 5_000;
const LINES_KEPT = 40;

export interface ProgramOptions {
  input?: string;
  env: Record<string, string | undefined>;
  log: Log;
}

/** One of Holochain's binaries, running. */
export class Program {
  readonly pid: number | undefined;
  /** Resolves when it has ended, for whatever reason, to an error that tells of that. */
  readonly ended: Promise<Error>;
  readonly #kill: (signal: NodeJS.Signals) => void;
  readonly #lastLines: string[] = [];
  readonly #readers = new Set<(line: string) => void>();

  constructor(name: string, args: string[], { input = "", env, log }: ProgramOptions) {
    const child = spawn(name, args, { env: { ...process.env, ...env }, windowsHide: true });
    this.pid = child.pid;
    this.#kill = (signal) => void (child.pid !== undefined && child.kill(signal));
    // A process that could not be started may have no streams.
    child.stdin?.on("error", () => {}).end(input);
    for (const stream of [child.stdout, child.stderr].filter(Boolean)) {
      createInterface(stream).on("line", (coloured) => {
        const line = stripVTControlCharacters(coloured);
        log(stream === child.stderr ? "error" : "info", line);
        if (this.#lastLines.push(line) > LINES_KEPT) this.#lastLines.shift();
        for (const read of this.#readers) read(line);
      });
    }
    this.ended = new Promise((resolve) => {
      const endWith = (how?: string): void =>
        resolve(new Error([`${name} ended with ${how}.`, ...this.#lastLines].join("\n")));
      child.on("close", (exitCode, signal) => endWith(signal ?? `exit code ${exitCode}`));
      child.on("error", ({ code }: NodeJS.ErrnoException) =>
        code === "ENOENT" ? resolve(missingBinary(name)) : endWith(code),
      );
    });
  }

  /** The first line from now on that matches. Rejects if the program ends first. */
  printed(pattern: RegExp): Promise<RegExpExecArray> {
    return new Promise((resolve, reject) => {
      const read = (line: string): void => {
        const match = pattern.exec(line);
        if (!match) return;
        this.#readers.delete(read);
        resolve(match);
      };
      this.#readers.add(read);
      void this.ended.then(reject);
    });
  }

  async end(signal: "SIGTERM" | "SIGKILL"): Promise<void> {
    this.#kill(signal);
    const timer = setTimeout(this.#kill, KILL_AFTER_MS, "SIGKILL");
    await this.ended;
    clearTimeout(timer);
  }
}
