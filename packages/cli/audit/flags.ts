import { type Command, InvalidArgumentError } from "commander";
import { collected, wholeNumber } from "../usage/arguments.js";

const MAX_WORKERS = 64;
const MAX_RUNS = 1_000_000;
const MAX_HOURS = 24;
const UNIT_MS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000 };

export interface AuditFlags {
  seed?: number;
  runs?: number;
  /** In milliseconds. */
  time?: number;
  workers?: number;
  output?: string;
  learn?: string[];
  setup?: string;
  baseline?: string;
  accept?: string;
  json?: boolean;
  sarif?: string | true;
}

export function withAuditFlags(command: Command): Command {
  const [path, reason] = [filled("a path"), filled("a reason")];
  return command
    .option(
      "--seed <n>",
      "the same seed and runs give the same report (default: 1)",
      wholeNumber(0, Number.MAX_SAFE_INTEGER),
    )
    .option(
      "--runs <n>",
      "how many networks to play it in (default: by its number of functions)",
      wholeNumber(1, MAX_RUNS),
    )
    .option("--time <seconds>", "take about this long, such as 90 or 5m", durationMs)
    .option(
      "--workers <n>",
      "how many processes to use (default: one for each core, up to 8)",
      wholeNumber(1, MAX_WORKERS),
    )
    .option("--output <folder>", "where to write the page, the tests and the traces (default: fermata-audit)", path)
    .option(
      "--learn <traces>",
      "start from the calls in a trace, or a folder of them; can be repeated",
      collected(path),
    )
    .option("--setup <module>", "a module that supplies properties, membrane proofs and first steps", path)
    .option("--baseline <file>", "known findings, which do not fail the audit", path)
    .option("--accept <reason>", "add the new findings to the baseline, with this reason", reason)
    .option("--json", "print the report as JSON")
    .option("--sarif [file]", "write SARIF to this file; without one, print it", path);
}

/** An unset variable in a script leaves an empty argument. */
function filled(what: string): (text: string) => string {
  return (text) => {
    if (text.trim() === "") throw new InvalidArgumentError(`Give ${what}.`);
    return text;
  };
}

function durationMs(text: string): number {
  const [, amount, unit = "s"] = /^(\d+(?:\.\d+)?)([smh])?$/.exec(text) ?? [];
  const ms = Math.round(Number(amount) * UNIT_MS[unit]);
  if (ms > 0 && ms <= MAX_HOURS * UNIT_MS.h) return ms;
  throw new InvalidArgumentError(`Give seconds, or a time such as 90s or 5m, above 0 and up to ${MAX_HOURS}h.`);
}
