import { printableLines } from "../../trace/index.js";

/** How a command tells of its failure. The stack is shown only with FERMATA_LOG_LEVEL=debug. */
export function errorLine(error: unknown): string {
  const detail =
    error instanceof Error ? (process.env.FERMATA_LOG_LEVEL === "debug" && error.stack) || error.message : error;
  return `error: ${printableLines(String(detail))}`;
}
