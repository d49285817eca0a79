/** Each is made once, as its module or its codec is, and lasts as long as the process. */
const stores: Recent<unknown, unknown>[] = [];

/** Remembers the entries that were last set or found: as many as weigh `limit`, and at most about twice that. */
export class Recent<Key, Value> {
  #newer = new Map<Key, Value>();
  #older = new Map<Key, Value>();
  #weight = 0;

  constructor(
    private readonly limit: number,
    private readonly weigh: (value: Value) => number = () => 1,
  ) {
    stores.push(this as Recent<unknown, unknown>);
  }

  /** Empties every store of this process. For when nothing that they hold can come again. */
  static forgetAll(): void {
    for (const store of stores) [store.#newer, store.#older, store.#weight] = [new Map(), new Map(), 0];
  }

  get(key: Key): Value | undefined {
    const value = this.#newer.get(key);
    if (value !== undefined) return value;
    const older = this.#older.get(key);
    return older === undefined ? undefined : this.set(key, older);
  }

  set(key: Key, value: Value): Value {
    const replaced = this.#newer.get(key);
    if (replaced !== undefined) this.#weight -= this.weigh(replaced);
    if (this.#weight >= this.limit) {
      this.#older = this.#newer;
      this.#newer = new Map();
      this.#weight = 0;
    }
    this.#newer.set(key, value);
    this.#weight += this.weigh(value);
    return value;
  }
}
