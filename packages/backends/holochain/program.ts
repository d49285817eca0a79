import { createInterface } from "node:readline";
import { stripVTControlCharacters } from "node:util";
import { execa } from "execa";
import type { Log } from "../logger.js";
import { missingBinary, readRelease, type Release } from "./release.js";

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
    // `Guard` ends it if this process dies, which execa's clean-up could not do after a SIGKILL.
    const child = execa(name, args, { env, input, buffer: false, reject: false, cleanup: false });
    this.pid = child.pid;
    this.#kill = child.kill;
    for (const stream of [child.stdout, child.stderr]) {
      createInterface(stream).on("line", (coloured) => {
        const line = stripVTControlCharacters(coloured);
        log(stream === child.stderr ? "error" : "info", line);
        if (this.#lastLines.push(line) > LINES_KEPT) this.#lastLines.shift();
        for (const read of this.#readers) read(line);
      });
    }
    this.ended = child.then(({ code, signal, exitCode }) => {
      if (code === "ENOENT") return missingBinary(name);
      const how = code ?? signal ?? `exit code ${exitCode}`;
      return new Error([`${name} ended with ${how}.`, ...this.#lastLines].join("\n"));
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

  /** execa follows a SIGTERM that goes unheeded with a SIGKILL. */
  async end(signal: "SIGTERM" | "SIGKILL"): Promise<void> {
    this.#kill(signal);
    await this.ended;
  }
}

export async function installedRelease(): Promise<Release> {
  const { code, all } = await execa("holochain", ["--version"], { reject: false, all: true });
  if (code === "ENOENT") throw missingBinary("holochain");
  return readRelease(all ?? "");
}
