// Cron expressions as Holochain reads them, with the Rust crate `cron` 0.15. No JavaScript library has its grammar:
// seconds come first, Sunday is 1, both day fields must fit, and spaces count only where they end a number or a name.
import type { Timestamp } from "../../protocol/index.js";

interface Unit {
  name: string;
  min: number;
  max: number;
  /** A pattern for the name of each value, from `min` on. */
  names?: string[];
}

const MONTHS =
  "jan(uary)? feb(ruary)? mar(ch)? apr(il)? may june? july? aug(ust)? sep(tember)? oct(ober)? nov(ember)? dec(ember)?";
const WEEKDAYS = "sun(day)? mon(day)? tue(s|sday)? wed(nesday)? thu(rs|rsday)? fri(day)? sat(urday)?";
const UNITS: Unit[] = [
  { name: "second", min: 0, max: 59 },
  { name: "minute", min: 0, max: 59 },
  { name: "hour", min: 0, max: 23 },
  { name: "day", min: 1, max: 31 },
  { name: "month", min: 1, max: 12, names: MONTHS.split(" ") },
  { name: "weekday", min: 1, max: 7, names: WEEKDAYS.split(" ") },
  { name: "year", min: 1970, max: 2100 },
];
const SHORTHANDS = new Map([
  ["@yearly", "0 0 0 1 1 *"],
  ["@monthly", "0 0 0 1 * *"],
  ["@weekly", "0 0 0 * * 1"],
  ["@daily", "0 0 0 * * *"],
  ["@hourly", "0 0 * * * *"],
]);
/** A wildcard, a number or a range, each with an optional step; or else one name. */
const ITEM =
  /^(?:(?:(?<wild>[*?])| *(?<from>\d+) *(?:- *(?<to>\d+) *)?| *(?<first>[a-z]+) *- *(?<last>[a-z]+) *)(?:\/ *(?<step>\d+) *)?| *(?<only>[a-z]+) *)/i;
const DAY_SECONDS = 86_400;

/** The first time after `afterUs` that fits, in UTC, or null if none is left. Throws for what Holochain refuses. */
export function nextCronTime(expression: string, afterUs: Timestamp): Timestamp | null {
  const [seconds, minutes, hours, days, months, weekdays, years] = readFields(expression);
  const earliest = Math.floor(afterUs / 1e6) + 1;
  for (let midnight = earliest - (earliest % DAY_SECONDS); ; midnight += DAY_SECONDS) {
    // eslint-disable-next-line no-restricted-globals -- wraps a given time; reads no clock
    const date = new Date(midnight * 1000);
    if (!(date.getUTCFullYear() <= years.at(-1)!)) return null;
    if (!days.includes(date.getUTCDate()) || !weekdays.includes(date.getUTCDay() + 1)) continue;
    if (!months.includes(date.getUTCMonth() + 1) || !years.includes(date.getUTCFullYear())) continue;
    for (const start of hours.flatMap((hour) => minutes.map((minute) => midnight + hour * 3600 + minute * 60))) {
      const second = start + 60 > earliest ? seconds.find((one) => start + one >= earliest) : undefined;
      if (second !== undefined) return (start + second) * 1e6;
    }
  }
}

/** For each unit, its values in ascending order. */
function readFields(expression: string): number[][] {
  const refuse = (cause: string): never => {
    throw new Error(`${JSON.stringify(expression)} is no cron expression that Holochain reads: ${cause}`);
  };
  const spaced = expression.replace(/[\t\r\n]/g, " ");
  let rest = SHORTHANDS.get(spaced.replace(/^ +| +$/g, "")) ?? spaced;
  const fields = UNITS.map((unit) => {
    const values = new Set<number>();
    rest = rest.replace(/^ +/, "");
    if (rest === "" && unit.name === "year") rest = "*";
    for (let isOpen = true; isOpen;) {
      const item = ITEM.exec(rest) ?? refuse(`it lacks the ${unit.name}. Give six or seven fields, seconds first`);
      const found = valuesOf(unit, item.groups!);
      if (found.length === 0)
        refuse(`"${item[0].trim()}" does not fit the ${unit.name}, which runs from ${unit.min} to ${unit.max}`);
      for (const value of found) values.add(value);
      isOpen = rest[item[0].length] === ",";
      rest = rest.slice(item[0].length + Number(isOpen));
    }
    return [...values].sort((a, b) => a - b);
  });
  return /^ *$/.test(rest) ? fields : refuse(`"${rest.trim()}" follows the year`);
}

/** None if the item is out of range, runs backwards or has an unknown name. */
function valuesOf({ name, min, max, names = [] }: Unit, item: Partial<Record<string, string>>): number[] {
  if (item.wild === "?" && !name.endsWith("day")) return [];
  const valueOf = (word: string): number =>
    /\d/.test(word) ? Number(word) : min + names.findIndex((pattern) => new RegExp(`^${pattern}$`, "i").test(word));
  const [start, end, step] = [item.from ?? item.first ?? item.only, item.to ?? item.last, Number(item.step ?? 1)];
  const low = start === undefined ? min : valueOf(start);
  const high = end !== undefined ? valueOf(end) : start === undefined || item.step ? max : low;
  if (low < min || high > max || low > high || step < 1 || step > max) return [];
  return Array.from({ length: Math.floor((high - low) / step) + 1 }, (_, index) => low + index * step);
}
