import { setImmediate } from "node:timers/promises";
import { inspect, types } from "node:util";
import { currentWorld, durationOf } from "../scenario/index.js";
import { printable } from "../trace/index.js";
import { describeStage } from "./describe.js";
import { breachOf, checkLimits, type StageLimits } from "./limits.js";
import { measure, type StageReport } from "./measure.js";

/** Makes this stage the last. It does not interrupt it. */
export type Fail = (reason?: unknown) => void;

/** What `parameterizedStages` takes. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- for callers who name only the type of their data
export interface StagesOptions<Data, Params = Record<string, any>> {
  /** Gives the first stage's data. */
  init(): Data | Promise<Data>;
  /** Gets the previous stage's result, or at first that of `init`. */
  stage(data: Data, params: Params, fail: Fail): Data | Promise<Data>;
  /** Each is a function of the stage's number, from 0. */
  parameters?: { [Name in keyof Params]: (stage: number) => Params[Name] };
  /** Without it, stages run until one fails. */
  stageLimit?: number;
  /** Told of each failure, as tape's `t.fail` can be. */
  fail?(error: Error): void;
  /** Handed `fail` once, before `init`, so that something outside can end the run. */
  failHandler?(fail: Fail): void;
  /** A stage that measures more than these fails. They need a scenario. */
  limits?: StageLimits;
  /** How long to wait for consistency after each stage; 10,000 by default, or the limit on it if that is more. */
  consistencyTimeoutMs?: number;
  /** Gets a line for each stage. By default they are printed as TAP comments; with false, not at all. */
  log?: ((line: string) => void) | false;
}

/** What `parameterizedStages` resolves to. */
export interface StagesResult<Params = Record<string, unknown>> {
  /** Set if no stage failed. */
  success?: string;
  /** The first failure. */
  error?: Error;
  /** The number of the stage that broke. */
  stage?: number;
  /** Its parameters. */
  args?: Params;
  /** Every stage that ran, the broken one too. */
  stages: StageReport<Params>[];
}

const DEFAULT_CONSISTENCY_TIMEOUT_MS = 10_000;

/** Runs a stage again and again with changing parameters. A failed stage is reported in the result, and does not reject. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- as above
export async function parameterizedStages<Data, Params = Record<string, any>>(
  options: StagesOptions<Data, Params>,
): Promise<StagesResult<Params>> {
  checkOptions(options);
  const { stageLimit = Infinity, limits = {}, log = printComment } = options;
  const timeoutMs = durationOf(
    "consistencyTimeoutMs",
    options.consistencyTimeoutMs ?? Math.max(DEFAULT_CONSISTENCY_TIMEOUT_MS, limits.consistencyMs ?? 0),
  );
  let error: Error | undefined;
  const fail: Fail = (reason) => {
    const failure = errorOf(reason);
    error ??= failure;
    options.fail?.(failure);
  };
  options.failHandler?.(fail);

  let data = await options.init();
  const world = currentWorld();
  if (!world && Object.keys(limits).length > 0)
    throw new Error("`limits` needs a scenario to measure. Call parameterizedStages inside runScenario.");
  const stages: StageReport<Params>[] = [];
  while (!error && stages.length < stageLimit) {
    const stage = stages.length;
    const params = paramsAt(options.parameters ?? {}, stage) as Params;
    const measures = await measure(world, timeoutMs, async () => {
      try {
        data = await options.stage(data, params, fail);
      } catch (thrown) {
        fail(thrown);
      }
    });
    stages.push({ stage, params, ...measures });
    if (log && world) log(describeStage(stages[stage]));
    const breach = breachOf(limits, measures);
    if (breach && !error) fail(breach);
    // Stages that never wait would starve the timer that is to call `fail`.
    if (!world?.backend.clock.isVirtual) await setImmediate();
  }

  if (!error) return { success: `All ${stages.length} stages passed.`, stages };
  const { stage = 0, params: args } = stages.at(-1) ?? {};
  if (log) log(`Stage ${stage} broke: ${error.message}`);
  return { error, stage, args, stages };
}

function paramsAt(parameters: Record<string, (stage: number) => unknown>, stage: number): unknown {
  return Object.fromEntries(Object.entries(parameters).map(([name, at]) => [name, at(stage)]));
}

function errorOf(reason: unknown = "`fail` was called."): Error {
  if (reason instanceof Error || types.isNativeError(reason)) return reason;
  return new Error(typeof reason === "string" ? reason : inspect(reason));
}

function printComment(text: string): void {
  console.log(printable(text).replace(/^/gm, "# "));
}

function checkOptions<Data, Params>(options: StagesOptions<Data, Params>): void {
  const { init, stage, parameters = {}, stageLimit = Infinity, limits = {} } = options ?? {};
  const functions = [...Object.entries({ init, stage }), ...Object.entries(parameters)];
  for (const [name, value] of functions) {
    if (typeof value !== "function")
      throw new TypeError(`In parameterizedStages, \`${name}\` must be a function, but it is ${inspect(value)}.`);
  }
  if (stageLimit !== Infinity && !(Number.isInteger(stageLimit) && stageLimit >= 0))
    throw new TypeError(`\`stageLimit\` must be a whole number, 0 or more, but it is ${inspect(stageLimit)}.`);
  checkLimits(limits);
}
