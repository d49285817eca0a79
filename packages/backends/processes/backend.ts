import { randomFillSync } from "node:crypto";
import type { NodeId } from "../../network/index.js";
import { EventLog } from "../../trace/index.js";
import type { Backend, BackendOptions, NodeSettings } from "../backend.js";
import { readApp } from "../../library/index.js";
import { RealClock } from "../real-clock.js";
import { watchForDeadEnd } from "./dead-end.js";
import { Hub } from "./hub.js";
import { ProcessNode } from "./node.js";
import { localWorkers, type WorkerSource } from "./pool.js";

export type NodeMaker = (
  id: NodeId,
  settings: NodeSettings,
  hub: Hub,
  onFault: (error: Error) => void,
  host?: string,
) => ProcessNode;

/** Most scenarios have two players, whose workers can start before they are asked for. */
const EXPECTED_PLAYERS = 2;
const LAST_WORDS_TIMEOUT_MS = 250;
const DEAD_END =
  "The scenario awaits something that can no longer happen: its conductors are idle, and this process has no timer or " +
  "request left. Look for a promise that nothing settles, such as one for a signal that came before its handler was set. " +
  "To keep conductors up on purpose, as for a UI, set the option stuckAfterMs to 0.";
const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"];

/** One worker process for each conductor, on the real clock. */
export function processesBackend(
  options: BackendOptions,
  workers: Pick<WorkerSource, "warm"> = localWorkers,
  newNode: NodeMaker = (id, settings, hub, onFault) => new ProcessNode(id, settings, hub, localWorkers, onFault),
): Backend {
  const clock = new RealClock();
  const log = options.isLogged ? new EventLog() : undefined;
  const hub = new Hub(options, clock, log);
  const nodes: ProcessNode[] = [];
  // A scenario made with `new` has no body that could be rejected.
  let fail = (error: Error): void => process.emitWarning(error.message);
  workers.warm(EXPECTED_PLAYERS);

  function watchBody(): (() => void) | undefined {
    if (!options.stuckAfterMs || workers !== localWorkers) return undefined;
    const listenerCount = (): number => ENDING_SIGNALS.reduce((sum, name) => sum + process.listenerCount(name), 0);
    const listenersBefore = listenerCount();
    const isIdle = async (): Promise<boolean> => {
      // A body that has begun to listen for Ctrl-C waits for something that can still happen. A test runner's listener is older.
      if (listenerCount() > listenersBefore) return false;
      const { inFlight } = await hub.survey();
      const answers = await Promise.all(nodes.map((node) => node.isIdle()));
      return !answers.includes(false) && [...inFlight.values()].every((count) => count === 0);
    };
    const setKeepsAlive = (isOn: boolean): void => nodes.forEach((node) => node.setKeepsAlive(isOn));
    return watchForDeadEnd({ isIdle, setKeepsAlive, giveUp: () => fail(new Error(DEAD_END)) }, options.stuckAfterMs);
  }

  /** A dying worker's sockets close before its exit is reported. Waiting briefly lets the exit be given as the cause. */
  function lastWords(): Promise<void> {
    return new Promise((resolve) => {
      const cancel = clock.setTimer(LAST_WORDS_TIMEOUT_MS, "deadline", resolve);
      void hub.flush().then(cancel).then(resolve);
    });
  }

  return {
    name: "processes",
    seed: options.seed,
    clock,
    log,
    nodes,
    rules: hub.rules,
    randomBytes: (length) => randomFillSync(new Uint8Array(length)),
    addNode(id, settings, host) {
      const node = newNode(id, settings, hub, (error) => fail(error), host);
      hub.conductorCount = nodes.push(node);
      return node;
    },
    prepare(sources) {
      // The workers start meanwhile.
      workers.warm(sources.length);
      try {
        for (const source of new Map(sources.map((source) => [source.value, source])).values())
          readApp(source, options.line);
      } catch {
        // Installing it gives the same error, in its proper place.
      }
    },
    rulesChanged: () => hub.rulesChanged(),
    delivered: () => hub.flush(),
    flushLog: () => hub.flush(),
    survey: () => hub.survey(),
    onChange: (listener) => hub.onChange(listener),
    run<Result>(body: () => Promise<Result>) {
      const stopWatching = watchBody();
      return new Promise<Result>((resolve, reject) => {
        fail = reject;
        body().then(resolve, (error: unknown) => lastWords().then(() => reject(error)));
      }).finally(stopWatching);
    },
    async close({ keepFiles }) {
      await Promise.all(nodes.map((node) => node.close(keepFiles)));
      clock.close();
    },
  };
}
