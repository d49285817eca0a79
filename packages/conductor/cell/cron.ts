import { Cron } from "croner";
import type { Timestamp } from "../../protocol/index.js";

/** The next time, in UTC, of an expression as Holochain reads it: seconds first, Sunday is 1, the year optional. */
export function nextCronTime(expression: string, afterUs: Timestamp): Timestamp | null {
  const fieldCount = expression.trim().split(/\s+/).length;
  if (!expression.startsWith("@") && fieldCount !== 6 && fieldCount !== 7) {
    throw new Error(`"${expression}" is no cron expression: it needs six or seven fields, seconds first`);
  }
  const cron = new Cron(expression, { utcOffset: 0, alternativeWeekdays: true, domAndDow: true, sloppyRanges: true });
  // eslint-disable-next-line no-restricted-globals -- wraps a given time; reads no clock
  const next = cron.nextRun(new Date(Math.floor(afterUs / 1000)));
  return next && next.getTime() * 1000;
}
