/** Keeps actions back, in their order, until everything that it was told to wait for has settled. */
export class Gate {
  #awaited = 0;
  #actions: (() => void)[] = [];

  closeUntil(settled: Promise<unknown>): void {
    this.#awaited++;
    const open = (): void => {
      if (--this.#awaited === 0) for (const action of this.#actions.splice(0)) action();
    };
    settled.then(open, open);
  }

  pass(action: () => void): void {
    if (this.#awaited === 0) action();
    else this.#actions.push(action);
  }

  opened(): Promise<void> {
    return new Promise((resolve) => this.pass(resolve));
  }
}
