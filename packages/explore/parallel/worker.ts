import { parse } from "devalue";
import { isBefore, search, type Rank } from "../search/search.js";
import { Tally } from "../search/tally.js";
import { loadBody } from "./module.js";
import type { FromWorker, Job, ToWorker } from "./workers.js";

const send = (message: FromWorker): void => void process.send?.(message);

let stopAt: Rank | undefined;
process.on("message", (message: ToWorker) => (stopAt = message.stopAt));
process.on("disconnect", () => process.exit());

try {
  const { url, settings, scenarioOptions } = parse(process.argv[2]) as Job;
  const subject = { body: await loadBody(url), limits: settings, faultBudgets: settings.faults, scenarioOptions };
  const tally = new Tally((outcome) => send({ outcome }));
  const result = await search(subject, settings, tally, (rank) => !stopAt || isBefore(rank, stopAt));
  if (result.failure) result.failure.error = plainError(result.failure.error);
  send({ result });
} catch (error) {
  send({ error: error instanceof Error ? (error.stack ?? error.message) : String(error) });
}

/** An error may hold values that cannot be sent, and would lose its name on the way. */
function plainError({ name, message, stack, cause }: Error): Error {
  return { name, message: String(message), stack, cause: cause instanceof Error ? plainError(cause) : undefined };
}
