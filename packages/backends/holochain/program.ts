import { createInterface } from "node:readline";
import { stripVTControlCharacters } from "node:util";
import { execa } from "execa";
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
  readonly #kill: (signal?: NodeJS.Signals) => void;
  readonly #lastLines: string[] = [];
  readonly #readers = new Set<(line: string) => void>();

  constructor(name: string, args: string[], { input = "", env, log }: ProgramOptions) {
    const child = execa(name, args, { input, env, buffer: false, reject: false, forceKillAfterDelay: KILL_AFTER_MS });
    this.pid = child.pid;
    this.#kill = (signal) => void child.kill(signal);
    for (const stream of [child.stdout, child.stderr]) {
      createInterface(stream).on("line", (coloured) => {
        const line = stripVTControlCharacters(coloured);
        log(stream === child.stderr ? "error" : "info", line);
        if (this.#lastLines.push(line) > LINES_KEPT) this.#lastLines.shift();
        for (const read of this.#readers) read(line);
      });
    }
    this.ended = child.then(({ code, exitCode, signal }) => {
      if (code === "ENOENT") return missingBinary(name);
      return new Error(
        [`${name} ended with ${signal ?? code ?? `exit code ${exitCode}`}.`, ...this.#lastLines].join("\n"),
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
    this.#kill(signal === "SIGTERM" ? undefined : signal);
    await this.ended;
  }
}
