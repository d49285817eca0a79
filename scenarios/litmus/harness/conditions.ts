import { randomInt } from "node:crypto";
import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { execa } from "execa";

/** One spell of each disturbance. "undisturbed" adds nothing to whatever else the machine is doing. */
const SPELLS = {
  undisturbed: async () => {},

  async loaded() {
    const spin = `for (const end = Date.now() + ${randomInt(100, 300)}; Date.now() < end; );`;
    await Promise.all(Array.from({ length: availableParallelism() }, () => execa(process.execPath, ["-e", spin])));
    await sleep(randomInt(600, 1800));
  },

  async suspended(pids: number[]) {
    const pid = pids[randomInt(pids.length)];
    process.kill(pid, "SIGSTOP");
    await sleep(randomInt(20, 400));
    process.kill(pid, "SIGCONT");
  },
} satisfies Record<string, (pids: number[]) => Promise<void>>;

export type Condition = keyof typeof SPELLS;
export const CONDITIONS = Object.keys(SPELLS) as Condition[];

/** Disturbs the conductors with these process ids, in spells, for as long as the work lasts. */
export async function under(condition: Condition, pids: number[], work: () => Promise<unknown>): Promise<void> {
  let isOver = false;
  const disturb = async (): Promise<void> => {
    while (!isOver) {
      await SPELLS[condition](pids);
      await sleep(randomInt(20, 150));
    }
  };
  await Promise.all([disturb(), work().finally(() => (isOver = true))]);
}
