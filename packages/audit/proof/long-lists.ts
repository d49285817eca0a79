// Halves the long lists in a step's input, so that a written test shows only the items that matter.
import { isAtOrBelow, isPlain, valueAt, withValueAt, type Path } from "../../shapes/index.js";
import type { Step } from "../model/story.js";

/** A shorter array may be a tuple, and a call without all of its parts would fail for that reason alone. */
const LONGEST_TUPLE = 8;

/** Lists of numbers are left out, since they are most often bytes of a fixed length. */
export function longListsIn(value: unknown, path: Path = []): Path[] {
  if (Array.isArray(value) && value.length > LONGEST_TUPLE) return typeof value[0] === "number" ? [] : [path];
  if (Array.isArray(value)) return value.flatMap((item, index) => longListsIn(item, [...path, index]));
  return isPlain(value) ? Object.entries(value).flatMap(([key, item]) => longListsIn(item, [...path, key])) : [];
}

/** The step with only the first half of that list, and with only the second. None if the list has a single item. */
export function halvesOf(step: Step, list: Path): Step[] {
  const items = valueAt(step.input, list) as unknown[];
  const middle = Math.floor(items.length / 2);
  const keeping = (from: number, to: number): Step => {
    const moved = <Part extends { path: Path }>(part: Part): Part[] => {
      const index = isAtOrBelow(part.path, list) ? part.path[list.length] : undefined;
      if (typeof index !== "number") return [part];
      return index >= from && index < to ? [{ ...part, path: part.path.with(list.length, index - from) }] : [];
    };
    const input = withValueAt(step.input, list, items.slice(from, to));
    return { ...step, input, slots: step.slots.flatMap(moved), oddities: step.oddities.flatMap(moved) };
  };
  return middle === 0 ? [] : [keeping(0, middle), keeping(middle, items.length)];
}
