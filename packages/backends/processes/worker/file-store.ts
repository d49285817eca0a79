import { closeSync, openSync, readFileSync, truncateSync, writeSync } from "node:fs";
import type { Change, Store } from "../../../conductor/environment.js";
import { fromBody, LENGTH_BYTES, toFrame } from "../frames.js";

/** An append-only file. What the kernel has taken survives the death of the process, so nothing waits for the disk. */
export class FileStore implements Store {
  #descriptor: number | undefined;
  #saved: Change[] = [];
  #unflushed: Buffer[] = [];
  #size = 0;

  constructor(private readonly path: string) {
    this.#descriptor = openSync(path, "a", 0o600);
    const file = readFileSync(path);
    while (this.#size + LENGTH_BYTES <= file.length) {
      const start = this.#size + LENGTH_BYTES;
      const end = start + file.readUInt32BE(this.#size);
      if (end > file.length) break;
      this.#saved.push(this.#decode(file.subarray(start, end)));
      this.#size = end;
    }
    // A kill may have cut the last change short.
    if (this.#size < file.length) truncateSync(path, this.#size);
  }

  load(): Iterable<Change> {
    return this.#saved.splice(0);
  }

  append(change: Change): void {
    this.#unflushed.push(toFrame(change));
  }

  flush(): void {
    if (this.#unflushed.length === 0 || this.#descriptor === undefined) return;
    const bytes = Buffer.concat(this.#unflushed.splice(0));
    try {
      for (let written = 0; written < bytes.length;) written += writeSync(this.#descriptor, bytes, written);
      this.#size += bytes.length;
    } catch (error) {
      truncateSync(this.path, this.#size);
      throw new Error(`Cannot write to ${this.path}: ${(error as Error).message}. Free some space, or set TMPDIR.`);
    }
  }

  close(): void {
    this.flush();
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }

  #decode(body: Buffer): Change {
    try {
      return fromBody(body) as Change;
    } catch (cause) {
      throw new Error(`The store ${this.path} is damaged at byte ${this.#size}.`, { cause });
    }
  }
}
