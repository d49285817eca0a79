import { randomFillSync } from "node:crypto";
import { EventLog } from "../../trace/log.js";
import type { Backend, BackendOptions } from "../backend.js";
import { readApp } from "../library/apps.js";
import { RealClock } from "../real-clock.js";
import { Hub } from "./hub.js";
import { ProcessNode } from "./node.js";
import { localWorkers, type WorkerSource } from "./pool.js";

/** Most scenarios have two players, whose workers can start before they are asked for. */
const EXPECTED_PLAYERS = 2;

/** One worker process for each conductor, on the real clock. */
export function processesBackend(options: BackendOptions, workers: WorkerSource = localWorkers): Backend {
  const clock = new RealClock();
  const log = options.isLogged ? new EventLog() : undefined;
  const hub = new Hub(options, clock, log);
  const nodes: ProcessNode[] = [];
  let fail: (error: Error) => void = () => {};
  workers.warm(EXPECTED_PLAYERS);

  return {
    name: "processes",
    seed: options.seed,
    clock,
    log,
    nodes,
    rules: hub.rules,
    randomBytes: (length) => randomFillSync(new Uint8Array(length)),
    addNode(id, settings) {
      const node = new ProcessNode(id, settings, hub, workers, (error) => fail(error));
      nodes.push(node);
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
    run: (body) =>
      new Promise((resolve, reject) => {
        fail = reject;
        body().then(resolve, reject);
      }),
    async close({ keepFiles }) {
      await Promise.all(nodes.map((node) => node.close(keepFiles)));
      clock.close();
    },
  };
}
