import type { SignedAction } from "../../protocol/index.js";
import type { ChanceAnswer } from "../base/chance.js";

/** Takes a list that is oldest first, and gives it in the order that a zome is to see. */
export type Arrange = <Item>(items: Item[], hashOf: (item: Item) => string) => Item[];

export const AS_IT_IS: Arrange = (items) => items;

/** Where in a hash's text the shuffles begin to compare: past the prefix that says what kind of hash it is. */
const SHUFFLE_START = 6;

/** Ties go by hash, so that every node gives the same order whatever order it learned things in. */
export function oldestFirst<Signed extends SignedAction>(actions: Signed[]): Signed[] {
  return actions.sort((a, b) => a.action.timestamp - b.action.timestamp || (a.hash < b.hash ? -1 : 1));
}

/** Each order puts any two items the same way round in every list that has both. */
export function inOrder<Item>(
  order: ChanceAnswer<"read order">,
  oldestToNewest: Item[],
  hashOf: (item: Item) => string,
): Item[] {
  if (order === "oldest first") return oldestToNewest;
  if (order === "newest first") return oldestToNewest.toReversed();
  const start = SHUFFLE_START + Number(order.split(" ")[1]);
  return oldestToNewest.toSorted((a, b) => (hashOf(a).slice(start) < hashOf(b).slice(start) ? -1 : 1));
}
