import type { ChildProcess } from "node:child_process";
import { subscribe } from "node:diagnostics_channel";
import type { Dice } from "./dice.js";

const LONGEST_FUSE_MS = 30;

/** Knows every worker of this process, and kills them from outside, be they starting, at work or idle. */
export class Killer {
  kills = 0;
  /** Told of a kill just before it. */
  readonly listeners = new Set<(pid: number) => void>();
  readonly #workers = new Set<ChildProcess>();

  constructor(
    private readonly dice: Dice,
    report: (event: "spawned" | "exited", pid: number) => void,
  ) {
    subscribe("child_process", (message) => {
      const child = (message as { process: ChildProcess }).process;
      child.once("spawn", () => {
        if (child.spawnfile !== process.execPath) return;
        this.#workers.add(child);
        report("spawned", child.pid!);
        child.once("exit", () => {
          this.#workers.delete(child);
          report("exited", child.pid!);
        });
      });
    });
  }

  get pids(): number[] {
    return [...this.#workers].map(({ pid }) => pid!);
  }

  /** Resolves when a worker of any scenario, or of none, has been sent SIGKILL. */
  async killOneSoon(): Promise<void> {
    await new Promise((resolve) => setTimeout(resolve, this.dice(LONGEST_FUSE_MS)));
    const living = [...this.#workers].filter(({ killed }) => !killed);
    if (living.length === 0) return;
    const victim = living[this.dice(living.length)];
    for (const listener of this.listeners) listener(victim.pid!);
    victim.kill("SIGKILL");
    this.kills++;
  }
}
