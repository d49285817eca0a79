/** In a list that is sorted by `keyAt`, the number of items whose key is below `key`. */
export function countBelow(key: number, length: number, keyAt: (index: number) => number): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keyAt(middle) < key) low = middle + 1;
    else high = middle;
  }
  return low;
}
