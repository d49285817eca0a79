import { stringify } from "devalue";
import { ownProgram } from "../../platform/index.js";
import type { ScenarioOptions } from "../../scenario/index.js";
import type { SearchSettings } from "../model/options.js";
import { isBefore, type Failure, type Rank, type SearchResult } from "../search/search.js";
import type { Outcome, Tally } from "../search/tally.js";

export interface Job {
  url: string;
  settings: SearchSettings;
  scenarioOptions?: ScenarioOptions;
}

export type ToWorker = { stopAt: Rank };
export type FromWorker = { outcome: Outcome } | { result: SearchResult } | { error: string };

/** Divides a share among processes. Each goes on until it is past the earliest failure, so that one always wins. */
export async function searchInWorkers(job: Job, count: number, tally: Tally): Promise<SearchResult> {
  if (job.scenarioOptions?.client)
    throw new TypeError("A `client` module cannot be sent to workers. Leave it out, or use one worker.");
  const { execaNode } = await import("execa");
  const { share } = job.settings;
  const { script, nodeOptions } = ownProgram("explore-worker");
  const workers = Array.from({ length: count }, (_, index) => {
    const settings = {
      ...job.settings,
      share: { index: share.index + index * share.count, count: share.count * count },
    };
    // JSON would turn an option of Infinity into null.
    return execaNode(script, [stringify({ ...job, settings })], {
      nodeOptions,
      stdio: "inherit",
      buffer: false,
      reject: false,
      ipc: true,
    });
  });
  let failure: Failure | undefined;
  const follow = async (worker: (typeof workers)[number]): Promise<boolean> => {
    for await (const message of worker.getEachMessage() as AsyncIterable<FromWorker>) {
      if ("error" in message) throw new Error(`A search worker failed: ${message.error}`);
      if ("outcome" in message) {
        tally.add(message.outcome);
        continue;
      }
      const found = message.result.failure;
      if (found && (!failure || isBefore(found.rank, failure.rank))) {
        failure = { ...found, error: Object.assign(new Error(), found.error) };
        for (const other of workers)
          if (other.connected) other.send({ stopAt: found.rank } satisfies ToWorker, () => {});
      }
      worker.kill();
      return message.result.isComplete;
    }
    throw new Error(`A search worker ended before its search did: ${(await worker).shortMessage}`);
  };
  try {
    const complete = await Promise.all(workers.map((worker) => follow(worker).finally(() => worker.kill())));
    return { failure, isComplete: complete.every(Boolean) };
  } finally {
    for (const worker of workers) worker.kill();
    await Promise.all(workers);
  }
}
