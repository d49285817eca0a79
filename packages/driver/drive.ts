import { messageOf } from "../conductor/index.js";
import { runScenario, suiteWish } from "../explore/index.js";
import { declareTest } from "../platform/index.js";
import { playScenario, type Scenario, type ScenarioOptions } from "../scenario/index.js";
import { Link } from "./link.js";
import { readStart, type RequestOf } from "./protocol.js";
import { Reruns } from "./rerun.js";
import { serve, type Ending } from "./serve.js";

/** Sweettest puts no limit on a call, so this one only ends a test that would hang. */
const OPTIONS: ScenarioOptions = { timeout: 30 * 60_000 };

/** Serves one test over standard input and output, and ends all that it started when the test or its process ends. */
export async function drive(): Promise<void> {
  const link = new Link(process.stdin, process.stdout);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => link.close());
  try {
    const first = await link.take();
    if (first) await serveTest(link, first.id, first.request);
  } finally {
    link.close();
    process.stdin.destroy();
  }
  const garbled = await link.closed;
  if (garbled) throw garbled;
}

async function serveTest(link: Link, startId: unknown, first: unknown): Promise<void> {
  let hasStarted = false;
  let ending: Ending | undefined;
  const body = async (scenario: Scenario): Promise<void> => {
    hasStarted = true;
    ending = await serve(scenario, link, startId);
    if (typeof ending?.failure === "string") throw new Error(ending.failure);
  };
  try {
    const start = readStart(first);
    if (start.test) declareTest(start.test);
    const isReplay = Boolean(process.env.FERMATA_REPLAY);
    if (!isReplay && suiteWish()) await search(link, start);
    await (isReplay ? runScenario(body, true, OPTIONS) : playScenario(body, OPTIONS));
    if (ending) link.send({ id: ending.id, ok: null });
  } catch (error) {
    // The scenario itself has failed, and with it every request that is open.
    if (hasStarted && !ending) throw error;
    link.send({ id: ending ? ending.id : startId, error: { message: messageOf(error) } });
  }
}

/** The test that asked waits meanwhile. It fails with what is found, and otherwise goes on to run as usual. */
async function search(link: Link, { test, rerun }: RequestOf<"start">): Promise<void> {
  if (!rerun) return console.error(`explore: ${test ?? "a test"} is not searched: it gave no way to run it again.`);
  const reruns = await Reruns.open(rerun);
  let isSearching = true;
  // A search cannot be stopped, and has only what the process's exit cleans up.
  void link.closed.then(() => isSearching && process.exit(1));
  try {
    await runScenario(reruns.run, true, OPTIONS);
  } finally {
    isSearching = false;
    reruns.close();
  }
}
