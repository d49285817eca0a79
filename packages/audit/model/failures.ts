import { isPanic } from "../../explore/index.js";

const RUNAWAY = /It may be in an endless loop|The zome asked for more than/;

export function isCrash(error: string | undefined): boolean {
  return isPanic(error) || isRunaway(error);
}

/** It reached a limit of steps, host calls or memory. */
export function isRunaway(error: string | undefined): boolean {
  return error !== undefined && RUNAWAY.test(error);
}

export function isInvalid(error: string | undefined): boolean {
  return error?.startsWith("Source chain error: InvalidCommit") ?? false;
}

export function isInValidation(error: string | undefined): boolean {
  return error?.startsWith("Source chain error: ") ?? false;
}

/** The coordinator chose to refuse. That leaves out crashes, validation, and what a host function or a decoder refused. */
export function isOwnRefusal(error: string | undefined): boolean {
  if (error === undefined || isCrash(error) || isInValidation(error)) return false;
  const [line] = error.split("\n", 1);
  return /\bGuest\(|\/\w+ failed: /.test(line) && !/\b(Host|Deserialize|Serialize)\(/.test(line);
}

/** Completes "create_post …". */
export function crashWords(error: string | undefined): string {
  if (!isRunaway(error)) return "panics";
  return error?.includes("asked for more than") ? "asks for too much memory" : "never ends";
}
