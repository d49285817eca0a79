import { WaitError, syncRunning, type World } from "../scenario/index.js";
import { realTimeUs } from "../trace/index.js";

/** How long a stage's calls took, the failed ones too. Percentiles are by nearest rank. */
export interface Latency {
  /** Half of the calls took no longer. */
  p50Ms: number;
  /** 95% of the calls took no longer. */
  p95Ms: number;
  /** 99% of the calls took no longer. */
  p99Ms: number;
  /** The slowest call. */
  maxMs: number;
}

/** What was measured in one stage. All times are by the scenario's clock. */
export interface StageReport<Params = Record<string, unknown>> {
  /** The stage's number, from 0. */
  stage: number;
  /** The parameters that it ran with. */
  params: Params;
  /** How long its function ran. */
  durationMs: number;
  /** The zome calls that began and ended in the stage. */
  calls: number;
  /** How many of its calls failed. */
  failedCalls: number;
  /** Counts only the calls that succeeded. Null if no time passed, as can be in a simulation. */
  callsPerSecond: number | null;
  /** Null without calls. */
  latency: Latency | null;
  /** From the stage's end until all running cells were in sync. Null if they were not, or outside a scenario. */
  consistencyMs: number | null;
  /** Why they were not in sync. */
  inconsistency?: string;
}

export type Measures = Omit<StageReport, "stage" | "params">;

export async function measure(
  world: World | undefined,
  consistencyTimeoutMs: number,
  stage: () => Promise<void>,
): Promise<Measures> {
  const clock = world?.backend.clock ?? { nowUs: realTimeUs };
  const latenciesMs: number[] = [];
  let failedCalls = 0;
  const stopListening = world?.moments.onCallEnded(({ durationUs, hasFailed }) => {
    latenciesMs.push(durationUs / 1000);
    failedCalls += Number(hasFailed);
  });
  const startUs = clock.nowUs();
  await stage().finally(stopListening);
  const durationMs = (clock.nowUs() - startUs) / 1000;
  return {
    durationMs,
    calls: latenciesMs.length,
    failedCalls,
    callsPerSecond: durationMs > 0 ? ((latenciesMs.length - failedCalls) * 1000) / durationMs : null,
    latency: latencyOf(latenciesMs),
    ...(world && !world.ending ? await timeConsistency(world, consistencyTimeoutMs) : { consistencyMs: null }),
  };
}

export function latencyOf(latenciesMs: number[]): Latency | null {
  if (latenciesMs.length === 0) return null;
  const sorted = Float64Array.from(latenciesMs).sort();
  const at = (percent: number): number => sorted[Math.ceil((sorted.length * percent) / 100) - 1];
  return { p50Ms: at(50), p95Ms: at(95), p99Ms: at(99), maxMs: at(100) };
}

async function timeConsistency(
  world: World,
  timeoutMs: number,
): Promise<Pick<Measures, "consistencyMs" | "inconsistency">> {
  const { clock } = world.backend;
  const startUs = clock.nowUs();
  try {
    await syncRunning(world, world.nodes, timeoutMs);
    return { consistencyMs: (clock.nowUs() - startUs) / 1000 };
  } catch (error) {
    // A stage may leave a partition on purpose, so a failure to sync is reported and not thrown.
    if (error instanceof WaitError) return { consistencyMs: null, inconsistency: error.message };
    throw error;
  }
}
