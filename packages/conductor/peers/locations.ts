import { hashLocation, type Hash } from "../../protocol/index.js";

export interface Placed {
  basis: Hash;
}

interface Order {
  locations: number[];
  /** For each of those locations, the index of its item in the list. */
  indexes: number[];
}

const orders = new WeakMap<readonly Placed[], Order>();

/** In a simulation every node is asked about the same list, which is sorted only once. */
export function byLocation(items: readonly Placed[]): Order {
  let order = orders.get(items);
  if (!order) {
    const locations = items.map(({ basis }) => hashLocation(basis));
    const indexes = [...items.keys()].sort((a, b) => locations[a] - locations[b]);
    orders.set(items, (order = { indexes, locations: indexes.map((index) => locations[index]) }));
  }
  return order;
}

/** The index of the first that is not below `location`. */
export function firstFrom(sorted: readonly number[], location: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < location) low = middle + 1;
    else high = middle;
  }
  return low;
}
