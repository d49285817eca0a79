import { createHash } from "node:crypto";
import { closeSync, openSync, readFileSync, truncateSync, writeSync } from "node:fs";
import type { Change, Store } from "../../../conductor/index.js";
import { fromBody, LENGTH_BYTES, toFrame } from "../frames.js";

/** Before each frame: its checksum, then its length inverted, which tells a damaged length from a file cut short. */
const SEAL_BYTES = 8;

/** An append-only file. What the kernel has taken survives the death of the process, so nothing waits for the disk. */
export class FileStore implements Store {
  #descriptor: number | undefined;
  #saved: Change[] = [];
  #unflushed: Buffer[] = [];
  #size = 0;

  /** `onFailure` hears of a write that failed, which background work has nobody to tell of. */
  constructor(
    private readonly path: string,
    private readonly onFailure?: (error: Error) => void,
  ) {
    this.#writing(() => closeSync(openSync(path, "a", 0o600)));
    const file = readFileSync(path);
    while (this.#size + SEAL_BYTES + LENGTH_BYTES <= file.length) {
      const start = this.#size + SEAL_BYTES;
      const length = file.readUInt32BE(start);
      if (file.readInt32BE(start - LENGTH_BYTES) !== ~length) throw this.#damage();
      const end = start + LENGTH_BYTES + length;
      if (end > file.length) break;
      const frame = file.subarray(start, end);
      if (!sealOf(frame).equals(file.subarray(this.#size, start))) throw this.#damage();
      this.#saved.push(fromBody(frame.subarray(LENGTH_BYTES)) as Change);
      this.#size = end;
    }
    // A kill may have cut the last change short.
    if (this.#size < file.length) truncateSync(path, this.#size);
    this.#descriptor = openSync(path, "a");
  }

  load(): Iterable<Change> {
    return this.#saved.splice(0);
  }

  append(change: Change): void {
    const frame = toFrame(change, Infinity);
    this.#unflushed.push(sealOf(frame), frame);
  }

  flush(): void {
    const descriptor = this.#descriptor;
    if (this.#unflushed.length === 0 || descriptor === undefined) return;
    const bytes = Buffer.concat(this.#unflushed.splice(0));
    try {
      this.#writing(() => {
        for (let written = 0; written < bytes.length;) written += writeSync(descriptor, bytes, written);
      });
      this.#size += bytes.length;
    } catch (error) {
      this.onFailure?.(error as Error);
      truncateSync(this.path, this.#size);
      throw error;
    }
  }

  close(): void {
    this.flush();
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }

  #writing(write: () => void): void {
    try {
      write();
    } catch (error) {
      throw new Error(`Cannot write to ${this.path}: ${(error as Error).message}. Free some space, or set TMPDIR.`);
    }
  }

  #damage(): Error {
    return new Error(`The store ${this.path} is damaged at byte ${this.#size}.`);
  }
}

function sealOf(frame: Buffer): Buffer {
  const seal = createHash("sha256").update(frame).digest().subarray(0, SEAL_BYTES);
  seal.writeInt32BE(~frame.readUInt32BE(), SEAL_BYTES - LENGTH_BYTES);
  return seal;
}
