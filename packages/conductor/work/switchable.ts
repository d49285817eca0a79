import { usualAnswer } from "../base/chance.js";
import type { Environment } from "../base/environment.js";

/**
 * Wraps an environment so that it can be switched off. Calls that were under way when their conductor stopped
 * may still run on for a few turns, and must leave no mark on the world.
 */
export function switchable(outer: Environment): { env: Environment; switchOff(): void } {
  let isOn = true;
  const timers = new Set<() => void>();
  const env: Environment = {
    clock: {
      nowUs: () => outer.clock.nowUs(),
      setTimer(delayMs, purpose, run) {
        if (!isOn) return () => {};
        const cancel = outer.clock.setTimer(delayMs, purpose, () => {
          timers.delete(cancel);
          run();
        });
        timers.add(cancel);
        return () => void (timers.delete(cancel) && cancel());
      },
      skip: outer.clock.skip && ((delayMs) => isOn && outer.clock.skip?.(delayMs) === true),
    },
    randomBytes: (length) => outer.randomBytes(length),
    chance: (name) => (isOn ? outer.chance(name) : usualAnswer(name)),
    defer: (task) => void (isOn && outer.defer({ kind: task.kind, run: () => void (isOn && task.run()) })),
    send: (message) => void (isOn && outer.send(message)),
    announce: (peer) => void (isOn && outer.announce(peer)),
    store: {
      load: () => outer.store.load(),
      append(change) {
        if (!isOn) throw new Error("The conductor has stopped");
        outer.store.append(change);
      },
      flush: () => void (isOn && outer.store.flush()),
    },
    library: outer.library,
    interfaces: outer.interfaces,
    log: (...line) => void (isOn && outer.log(...line)),
    get record() {
      return isOn ? outer.record : undefined;
    },
    statusChanged: () => void (isOn && outer.statusChanged()),
  };
  const switchOff = (): void => {
    isOn = false;
    for (const cancel of timers) cancel();
    timers.clear();
  };
  return { env, switchOff };
}
