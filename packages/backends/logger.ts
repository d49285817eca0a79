import { createRequire } from "node:module";
import type { Logger } from "pino";
import type { LogLevel } from "../protocol/index.js";

export type Log = (level: LogLevel, message: string) => void;

const LEVELS: readonly LogLevel[] = ["error", "warn", "info", "debug", "trace"];

let root: Logger | undefined;

/** Writes to standard error, labelled by player. */
export function playerLog(player: string, threshold: LogLevel | undefined): Log {
  return (level, message) => {
    if (isLogged(level, threshold)) (root ??= openLogger())[level]({ player }, message);
  };
}

export function isLogged(level: LogLevel, threshold: LogLevel | undefined): boolean {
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
