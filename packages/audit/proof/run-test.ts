import assert from "node:assert/strict";
import { isDeepStrictEqual } from "node:util";
import { serialize } from "node:v8";
import { History } from "../../explore/index.js";
import { dhtSync, playScenario, type Scenario, type ScenarioOptions } from "../../scenario/index.js";
import type { EventLog } from "../../trace/index.js";
import { isCrash } from "../model/failures.js";
import type { Subject } from "../model/subject.js";
import { setUpPlayers } from "../stage/set-up.js";
import { appOf, QUIET, setupOf } from "../stage/open-stage.js";
import { hasControl, testBody, type Case } from "./test-body.js";
import { helpersFor } from "./test-file.js";

const AsyncFunction = (async () => {}).constructor as new (...code: string[]) => (...given: unknown[]) => Promise<void>;

/** Whether a case's test fails as it is meant to. The statements that run are the very ones that go into the file. */
export async function shows(subject: Subject, tried: Case, options: ScenarioOptions): Promise<boolean> {
  const { story, check } = tried;
  const { error, log } = await run(subject, testBody(subject, tried).lines, options);
  if (Object(error).code !== "ERR_ASSERTION" || !log) return false;
  if (check.type === "crash") {
    // An earlier call may crash too, which is another finding.
    const calls = new History(log).calls.filter(({ origin }) => origin === "client");
    const last = calls.at(-1);
    return last?.fn === story.at(-1)?.fn.name && isCrash(last?.error);
  }
  if (!hasControl(check)) return true;
  return (await run(subject, testBody(subject, tried, true).lines, { ...options, trace: "off" })).error === undefined;
}

async function run(
  subject: Subject,
  lines: string[],
  options: ScenarioOptions,
): Promise<{ error?: unknown; log?: EventLog }> {
  let log: EventLog | undefined;
  const runScenario = (body: (scenario: Scenario) => unknown): Promise<void> =>
    playScenario(
      (scenario) => {
        log = scenario.backend.log;
        return body(scenario);
      },
      { ...QUIET, ...options },
    );
  const imports = { assert, isDeepStrictEqual, serialize, dhtSync, runScenario, setUpPlayers };
  const given = { ...imports, app: appOf(subject), setup: setupOf(subject), options };
  const test = new AsyncFunction(
    ...Object.keys(given),
    ['"use strict";', ...helpersFor(subject, lines), ...lines].join("\n"),
  );
  const error = await test(...Object.values(given)).then(
    () => undefined,
    (thrown: unknown) => thrown,
  );
  return { error, log };
}
