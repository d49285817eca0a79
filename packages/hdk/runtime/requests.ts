/** What one invocation has asked of `hdk` or `hdi`, so that a request left without `await` is neither lost nor late. */
export class Requests {
  readonly #pending = new Set<Promise<void>>();
  readonly #failures: { answer: Answer<unknown>; error: unknown }[] = [];

  /** Returns the promise that the zome is to get. */
  add<Result>(request: Promise<Result>): Promise<Result> {
    const answer = new Answer<Result>((resolve, reject) => request.then(resolve, reject));
    // Past the override, since this look is not the zome's.
    const settled: Promise<void> = Promise.prototype.then
      .call(answer, undefined, (error) => this.#failures.push({ answer, error }))
      .then(() => void this.#pending.delete(settled));
    this.#pending.add(settled);
    return answer;
  }

  /** Waits for them all, and throws the first failure that the zome never looked at. */
  async finish(): Promise<void> {
    while (this.#pending.size > 0) await Promise.all(this.#pending);
    const unseen = this.#failures.find(({ answer }) => !answer.isLookedAt);
    if (unseen) throw unseen.error;
  }
}

/** `await` calls the `then` of a subclass, as `catch` and `Promise.any` do. */
class Answer<Result> extends Promise<Result> {
  isLookedAt = false;

  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  override then<Fulfilled = Result, Rejected = never>(
    onFulfilled?: ((result: Result) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((error: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    this.isLookedAt = true;
    return super.then(onFulfilled, onRejected);
  }
}
