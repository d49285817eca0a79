import { createRequire } from "node:module";
import type { Logger } from "pino";
import type { Environment } from "../conductor/index.js";
import type { LogLevel } from "../protocol/index.js";

export type Log = Environment["log"];

/** The most detailed level to show of the conductor's own lines, and of its zomes'. Absent for none. */
interface Thresholds {
  logLevel?: LogLevel;
  zomeLogLevel?: LogLevel;
}

const LEVELS: readonly LogLevel[] = ["error", "warn", "info", "debug", "trace"];

let root: Logger | undefined;

/** Writes to standard error, labelled by player. */
export function playerLog(player: string, thresholds: Thresholds): Log {
  return (level, message, source) => {
    if (isLogged(level, source, thresholds)) (root ??= openLogger())[level]({ player }, message);
  };
}

export function isLogged(level: LogLevel, source: "zome" | undefined, thresholds: Thresholds): boolean {
  const threshold = source === "zome" ? thresholds.zomeLogLevel : thresholds.logLevel;
  return threshold !== undefined && LEVELS.indexOf(level) <= LEVELS.indexOf(threshold);
}

// Most runs log nothing, so they do not pay for loading pino.
function openLogger(): Logger {
  const pino = createRequire(import.meta.url)("pino") as typeof import("pino");
  return pino(
    {
      level: "trace",
      base: null,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    },
    { write: (line: string) => void process.stderr.write(line) },
  );
}
