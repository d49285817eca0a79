/** A running hash of names, 52 bits wide so that it is a plain number. */
export class Fingerprint {
  #low = 0;
  #high = 0;

  get value(): number {
    return (this.#high >>> 12) * 2 ** 32 + (this.#low >>> 0);
  }

  add(name: string): void {
    for (let index = 0; index < name.length; index++) {
      const code = name.charCodeAt(index);
      this.#low = Math.imul(this.#low ^ code, 0x01000193);
      this.#high = Math.imul(this.#high + code, 0x9e3779b1) ^ (this.#high >>> 15);
    }
  }
}
