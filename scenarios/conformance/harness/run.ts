import type { ProbeLine } from "../../../fixtures/probe/probe.js";
import type { BackendName } from "../../../packages/backends/index.js";
import { BACKEND_FACTORIES } from "../../../packages/scenario/world/backend-factories.js";
import { normalise, type Json } from "../records/normalise.js";
import { Host } from "./host.js";
import { Trial, type SharedHost } from "./trial.js";

export type Play = ((trial: Trial) => Promise<void>) & { line?: ProbeLine };
export type Topic = Record<string, Play>;

export interface Case {
  topic: string;
  name: string;
  play: Play;
}

export interface Outcome {
  notes: Record<string, Json>;
  /** Set if the case did not reach its end. */
  failure?: string;
}

export interface RunOptions {
  backend: BackendName;
  line: ProbeLine;
  seed?: number;
  /** How many cases run at once. */
  width: number;
  report(finished: Case, outcome: Outcome): void;
}

/** For what the other line does not have. */
export const only = (line: ProbeLine, play: Play): Play => Object.assign(play, { line });

/** Runs cases on conductors that they share. */
export async function runCases(
  cases: Case[],
  { backend: name, line, seed = 1, width, report }: RunOptions,
): Promise<void> {
  const backend = BACKEND_FACTORIES[name]({ seed, isLogged: false });
  const hosts: Partial<Record<SharedHost, Promise<Host>>> = {};
  const sharedHost = (which: SharedHost): Promise<Host> =>
    (hosts[which] ??= new Host(backend, line, { arcs: which === "empty" ? "empty" : "full" }).start());
  const waiting = [...cases];
  const work = async (): Promise<void> => {
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      report(next, await outcomeOf(next, new Trial(next.name, line, backend, sharedHost)));
    }
  };
  try {
    await backend.run(() => Promise.all(Array.from({ length: width }, work)));
  } finally {
    await backend.close({ keepFiles: false });
  }
}

async function outcomeOf({ play }: Case, trial: Trial): Promise<Outcome> {
  const failure = await play(trial).then(
    () => undefined,
    (error: Error) => error.stack ?? String(error),
  );
  await trial.end();
  return { notes: normalise(trial.notes, trial.agents, trial.line), failure };
}
