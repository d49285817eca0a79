import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

interface Holdings {
  /** The heap and the buffers outside it, after collecting garbage. */
  bytes: number;
  /** Ports, sockets and timers. */
  open: string[];
}

export interface Count {
  ownBytes: number;
  ownOpen: string[];
  workers: Map<number, Holdings>;
}

const ANSWERER = fileURLToPath(new URL("census-answer.cjs", import.meta.url));
const { holdings } = createRequire(import.meta.url)(ANSWERER) as { holdings(): Holdings };
const POLL_MS = 50;
const TIMEOUT_MS = 60_000;

/** Asks the workers what they hold, through files, so that the product needs no hook for it. */
export class Census {
  readonly #question: string;
  #round = 0;

  /** Must come before the first worker. */
  constructor(folder: string) {
    process.env.SOAK_CENSUS = this.#question = join(folder, "census");
    process.env.FERMATA_WORKER_OPTIONS = `--expose-gc --require ${JSON.stringify(ANSWERER)}`;
  }

  async take(livingPids: () => number[]): Promise<Count> {
    writeFileSync(this.#question, String(++this.#round));
    const answerOf = (pid: number): string => `${this.#question}-${this.#round}-${pid}`;
    for (let waitedMs = 0; !livingPids().map(answerOf).every(existsSync); waitedMs += POLL_MS) {
      if (waitedMs > TIMEOUT_MS) throw new Error("An idle worker does not answer.");
      await sleep(POLL_MS);
    }
    writeFileSync(this.#question, "");
    const workers = new Map(
      livingPids().map((pid) => [pid, JSON.parse(readFileSync(answerOf(pid), "utf8")) as Holdings]),
    );
    // The timer that woke this is still listed until the next turn.
    await new Promise(setImmediate);
    const { bytes, open } = holdings();
    return { ownBytes: bytes, ownOpen: open, workers };
  }
}
