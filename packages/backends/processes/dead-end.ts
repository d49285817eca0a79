import { setImmediate as nextTurn } from "node:timers/promises";
import { BEATS, everyBeat } from "./silence.js";

export interface RunningScenario {
  /** Whether its conductors will do nothing unprompted, and have had no request since it was last asked. */
  isIdle(): Promise<boolean>;
  setKeepsAlive(isOn: boolean): void;
  giveUp(): void;
}

const idleBeats = new Map<RunningScenario, number>();

/**
 * Finds a scenario that awaits what nothing can bring. Node would end such a process, but the workers keep it alive.
 * So once all scenarios have long been idle, they let go for one turn, and Node says whether anything else is left.
 * Returns a function that ends the watch.
 */
export function watchForDeadEnd(scenario: RunningScenario, limitMs: number): () => void {
  let isLooking = false;
  const look = async (): Promise<void> => {
    const isIdle = await scenario.isIdle();
    const beats = idleBeats.get(scenario);
    if (beats === undefined) return;
    idleBeats.set(scenario, isIdle ? beats + 1 : 0);
    if (Math.min(...idleBeats.values()) >= BEATS) await letGoIfIdle([...idleBeats.keys()]);
  };
  idleBeats.set(scenario, 0);
  const stop = everyBeat(limitMs, () => {
    if (isLooking) return;
    isLooking = true;
    void look().finally(() => (isLooking = false));
  });
  return () => {
    stop();
    idleBeats.delete(scenario);
  };
}

async function letGoIfIdle(scenarios: RunningScenario[]): Promise<void> {
  if ((await Promise.all(scenarios.map((scenario) => scenario.isIdle()))).includes(false)) return;
  // From here, Node checks whether to exit before it runs the next immediate.
  await nextTurn();
  const holdOn = (): void => {
    process.off("beforeExit", giveUp);
    for (const scenario of scenarios) scenario.setKeepsAlive(true);
  };
  const giveUp = (): void => {
    holdOn();
    for (const scenario of scenarios) scenario.giveUp();
  };
  for (const scenario of scenarios) scenario.setKeepsAlive(false);
  process.prependListener("beforeExit", giveUp);
  await nextTurn(undefined, { ref: false });
  holdOn();
}
