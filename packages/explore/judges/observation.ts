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
  /** As `contentsOf` gives them. Without them, the judges compare only whole answers. */
  contents?: Contents;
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
  /** A function whose writes the call read, and which had made them only because it could not see data that was late. */
  surplusOf?: string;
  /** The name of an entry that the call fetched by the entry's hash, and which several agents have created. */
  sharedEntry?: string;
}

/** What the lists within an answer hold, each item as `comparable` would give it. */
export interface Contents {
  /** An answer that is not null also holds "", so that to become null is to lose something. */
  items: Set<string>;
  /** Those that one list has more than once. */
  repeated: string[];
}

/** An answer as text. Lists count as sets, since Holochain gives several in no order, and apps pass them on. */
export function comparable(result: Uint8Array): string {
  return textOf(valueOf(result));
}

export function contentsOf(result: Uint8Array): Contents {
  const value = valueOf(result);
  const contents: Contents = { items: new Set(value === null ? [] : [""]), repeated: [] };
  textOf(value, (items) => {
    contents.repeated.push(...items.filter((item, place) => item === items[place - 1]));
    for (const item of items) contents.items.add(item);
  });
  return contents;
}

function valueOf(result: Uint8Array): unknown {
  try {
    return unpackUserValue(result);
  } catch {
    return result;
  }
}

/** @param onList Is given the sorted items of each list. */
function textOf(value: unknown, onList?: (items: string[]) => void): string {
  if (value instanceof Uint8Array) return `<${Buffer.from(value).toString("base64")}>`;
  if (typeof value !== "object" || value === null || value instanceof Date)
    return `${typeof value} ${value?.valueOf()}`;
  if (!Array.isArray(value)) {
    const pairs = value instanceof Map ? [...value] : Object.entries(value);
    return `{${pairs.map(([key, item]) => `${textOf(key)}: ${textOf(item, onList)}`).sort()}}`;
  }
  // A list of numbers is as likely to be a tally or a vector of bytes, where each place has a meaning.
  if (value.every((item) => typeof item === "number")) return `[${value}]`;
  const items = value.map((item) => textOf(item, onList)).sort();
  onList?.(items);
  return `{${items}}`;
}
