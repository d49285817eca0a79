import { unpackUserValue } from "../../protocol/index.js";
import type { Call } from "../history/history.js";

/**
 * How much of the others' data a player had.
 * - "synced": all of it, and so had everyone else.
 * - "whole": their commits up to some point, each in full.
 * - "torn": the same, and a part of the next commit.
 * - "scattered": parts of several.
 */
export type View = "synced" | "whole" | "torn" | "scattered";

/** What one player got for one question, at one time. */
export interface Observation {
  player: string;
  /** Equal for the same function and input, in all runs. */
  question: string;
  call: Pick<Call, "zome" | "fn" | "error">;
  /** As `comparable` gives it. Absent if the call failed. */
  answer?: string;
  /** Whether it wrote, or would have. */
  writes: boolean;
  view: View;
  /** Whether anything that had been committed was yet to reach the player. */
  isBehind: boolean;
  /** How many commits there had been, by the player and by all. */
  commits: { own: number; all: number };
  /** Of a torn view: the function that made the commit which was arriving. */
  arriving?: string;
  /** The last thing that the call looked for in vain, in a few words that are the same in all runs. */
  lacks?: string;
}

/** An answer as text. Lists count as sets, since Holochain gives several in no order, and apps pass them on. */
export function comparable(result: Uint8Array): string {
  try {
    return textOf(unpackUserValue(result));
  } catch {
    return textOf(result);
  }
}

function textOf(value: unknown): string {
  if (value instanceof Uint8Array) return `<${Buffer.from(value).toString("base64")}>`;
  if (typeof value !== "object" || value === null || value instanceof Date)
    return `${typeof value} ${value?.valueOf()}`;
  // A list of numbers is as likely to be a tally or a vector of bytes, where each place has a meaning.
  if (Array.isArray(value) && value.every((item) => typeof item === "number")) return `[${value}]`;
  const items = Array.isArray(value)
    ? value.map(textOf)
    : [...(value instanceof Map ? value : Object.entries(value))].map(
        ([key, item]) => `${textOf(key)}: ${textOf(item)}`,
      );
  return `{${items.sort()}}`;
}
