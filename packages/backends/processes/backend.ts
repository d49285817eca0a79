import { randomFillSync } from "node:crypto";
import type { NodeId } from "../../network/index.js";
import { EventLog } from "../../trace/log.js";
import type { Backend, BackendOptions, NodeSettings } from "../backend.js";
import { readApp } from "../library/apps.js";
import { RealClock } from "../real-clock.js";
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
    addNode(id, settings, host) {
      const node = newNode(id, settings, hub, (error) => fail(error), host);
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
