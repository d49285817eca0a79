import { playScenario, type ScenarioOptions } from "../../scenario/index.js";
import type { Subject } from "../model/subject.js";
import { setUpPlayers, type AuditSetup } from "./set-up.js";
import { Scout } from "./scout.js";
import { Stage } from "./stage.js";

/** Every network of an audit is the same until its first call, so the players' keys are too. Its tests use these as well. */
export const NETWORK = { backend: "simulation", seed: 1, schedule: "calm" } as const;

/** Far above what a sound call needs in a small network, and low enough that an endless loop costs little. */
export const LIMITS = { steps: 30_000_000, hostCalls: 2000, memoryBytes: 2 ** 28 };

/** Keeps out what the environment's variables would set for a test suite. */
export const QUIET: ScenarioOptions = {
  logLevel: "silent",
  trace: "off",
  arcs: "full",
  maxSteps: 500_000,
  events: true,
};

export async function onStage(
  subject: Subject,
  body: (stage: Stage) => Promise<void>,
  setup?: AuditSetup,
): Promise<void> {
  const scout = new Scout();
  await playScenario(
    async (scenario) => {
      const players = await setUpPlayers(scenario, appOf(subject), setup ?? setupOf(subject));
      await scenario.backend.delivered();
      await body(new Stage(scenario, players, subject, scout));
    },
    { ...NETWORK, ...QUIET, zomeLimits: LIMITS, hooks: { reach: scout } },
  );
}

export function appOf({ app }: Subject): Parameters<typeof setUpPlayers>[1] {
  return typeof app === "string" ? new URL(app) : app;
}

export function setupOf({ setup }: Subject): URL | undefined {
  return setup === undefined ? undefined : new URL(setup);
}
