export type Mapper<Item, Result> = (item: Item, index: number) => Result | Promise<Result>;

/** Maps one item after another, and stops at the first failure. */
export async function mapSeries<Item, Result>(items: readonly Item[], fn: Mapper<Item, Result>): Promise<Result[]> {
  const results: Result[] = [];
  for (const [index, item] of items.entries()) results.push(await fn(item, index));
  return results;
}

/** Maps all items at once. Unlike `Promise.all`, it lets the rest finish before it rejects. */
export async function mapParallel<Item, Result>(items: readonly Item[], fn: Mapper<Item, Result>): Promise<Result[]> {
  const work = items.map(async (item, index) => fn(item, index));
  await Promise.allSettled(work);
  return Promise.all(work);
}

/** Runs changes one at a time, in the order asked for. One that fails does not hold up the next. */
export class Turns {
  #last: Promise<unknown> = Promise.resolve();

  take<Result>(change: () => Promise<Result>): Promise<Result> {
    const result = this.#last.then(change);
    this.#last = result.catch(() => {});
    return result;
  }
}
