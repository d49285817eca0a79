/** Time that may be spent with at least one departure of a kind in force. */
export class Allowance {
  #spentUs = 0;
  #sinceUs = 0;
  #users = 0;

  constructor(
    private readonly limitMs: number,
    private readonly nowUs: () => number,
  ) {}

  get leftMs(): number {
    const runningUs = this.#users > 0 ? this.nowUs() - this.#sinceUs : 0;
    return Math.max(0, Math.floor(this.limitMs - (this.#spentUs + runningUs) / 1000));
  }

  begin(): void {
    if (this.#users++ === 0) this.#sinceUs = this.nowUs();
  }

  end(): void {
    if (--this.#users === 0) this.#spentUs += this.nowUs() - this.#sinceUs;
  }

  renew(): void {
    this.#spentUs = 0;
    this.#sinceUs = this.nowUs();
  }
}
