import { inspect } from "node:util";
import type { StageReport } from "./measure.js";

export function describeStage(report: StageReport<unknown>): string {
  const { stage, params, calls, failedCalls, callsPerSecond, latency, consistencyMs } = report;
  const figures = [
    `${calls} ${calls === 1 ? "call" : "calls"}`,
    failedCalls > 0 && `${failedCalls} failed`,
    callsPerSecond !== null && `${rounded(callsPerSecond)}/s`,
    latency && `p50 ${rounded(latency.p50Ms)} ms, p95 ${rounded(latency.p95Ms)} ms, p99 ${rounded(latency.p99Ms)} ms`,
    consistencyMs === null ? "not in sync" : `in sync after ${rounded(consistencyMs)} ms`,
  ];
  const shown = inspect(params, { depth: 1, breakLength: Infinity, compact: true });
  return `Stage ${stage} ${shown}: ${figures.filter(Boolean).join(", ")}`;
}

export function rounded(value: number): number {
  return Number(value.toFixed(value < 1 ? 3 : 1));
}
