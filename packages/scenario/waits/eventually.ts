import type { Backend } from "../../backends/index.js";
import { checkedDuration, shown } from "../input/checks.js";
import { sleep, WaitError } from "../script/wait-until.js";
import { obstaclesIn } from "./obstacles.js";

export const DEFAULT_WAIT_MS = 60_000;

/** The options of `scenario.eventually`. */
export interface EventuallyOptions {
  /** How long it keeps trying. */
  timeoutMs?: number;
  /** Completes "waiting for …" in the error. The function's own text by default. */
  what?: string;
}

const FIRST_PAUSE_MS = 2;
const LONGEST_PAUSE_MS = { real: 100, virtual: 1000 };

/** A check that calls a zome changes things itself, so it is tried at growing intervals and not after each change. */
export async function eventually<Value>(
  backend: Backend,
  check: () => Value | Promise<Value>,
  options: EventuallyOptions = {},
): Promise<Exclude<Value, false | null | undefined>> {
  if (typeof check !== "function") throw new TypeError(`eventually needs a function, but got ${shown(check)}.`);
  const timeoutMs = checkedDuration(options.timeoutMs ?? DEFAULT_WAIT_MS, "timeoutMs");
  const endUs = backend.clock.nowUs() + timeoutMs * 1000;
  const longestMs = backend.clock.isVirtual ? LONGEST_PAUSE_MS.virtual : LONGEST_PAUSE_MS.real;
  for (let pauseMs = FIRST_PAUSE_MS; ; pauseMs = Math.min(pauseMs * 2, longestMs)) {
    const [outcome] = await Promise.allSettled([(async (): Promise<Value> => check())()]);
    if ("value" in outcome && isMet<Value>(outcome.value)) return outcome.value;
    const leftMs = (endUs - backend.clock.nowUs()) / 1000;
    if (leftMs <= 0) throw await timedOut(backend, timeoutMs, options.what ?? textOf(check), outcome);
    await sleep(backend, Math.min(pauseMs, leftMs));
  }
}

/** Undefined counts as not yet, since it is what `find` gives when it finds nothing. */
function isMet<Value>(value: Value): value is Exclude<Value, false | null | undefined> {
  return value !== false && value !== null && value !== undefined;
}

async function timedOut(
  backend: Backend,
  timeoutMs: number,
  what: string,
  last: PromiseSettledResult<unknown>,
): Promise<WaitError> {
  const hint = "value" in last && last.value === undefined ? " A check that only asserts must return true." : "";
  const lines = [
    `Timeout of ${timeoutMs} ms has passed waiting for ${what}.`,
    "value" in last ? `Its last try gave ${shown(last.value)}.${hint}` : `Its last try threw ${String(last.reason)}`,
    ...(await obstaclesIn(backend)),
  ];
  return new WaitError(lines.join("\n"), "reason" in last ? { cause: last.reason } : undefined);
}

function textOf(check: () => unknown): string {
  const text = String(check).replace(/\s+/g, " ");
  return text.length > 120 ? `${text.slice(0, 119)}…` : text;
}
