import { Reader } from "./binary.js";
import { Decoder, functionBodies, LOOP, nextSpecial, skipLocals } from "./decoder.js";
import { countBelow } from "../dwarf/sorted.js";

/** Instruction sequences to splice into every function. */
export interface Patches {
  /** Put at the start of each function and each loop. */
  step: Uint8Array;
  /** Put in place of `memory.size` and `memory.grow`. */
  size: Uint8Array;
  grow: Uint8Array;
}

/** Instructions to put before the one at an offset of the code section. */
export interface Insertion {
  at: number;
  code: ArrayLike<number>;
}

const SIZE_BYTES = 5;

/** Rewrites a code section. The insertions are in the order of their offsets. */
export class PatchedCode extends Decoder {
  private output: Uint8Array;
  private length = 0;
  private inserted = 0;
  /** Where each piece that was copied began, before and after. */
  private readonly origins: number[] = [];
  private readonly destinations: number[] = [];

  constructor(
    private readonly section: Uint8Array,
    private readonly patches: Patches,
    private readonly insertions: Insertion[],
  ) {
    super();
    this.output = new Uint8Array(Math.ceil(section.length * 1.25));
    const reader = new Reader(section);
    reader.number();
    this.copy(0, reader.offset);
    for (const { start, end } of functionBodies(section)) this.patchFunction(start, end);
  }

  get body(): Uint8Array {
    return this.output.subarray(0, this.length);
  }

  /** Where the byte at that offset has gone. */
  moved(offset: number): number {
    const piece = countBelow(offset + 1, this.origins.length, (index) => this.origins[index]) - 1;
    return this.destinations[piece] + offset - this.origins[piece];
  }

  private copy(start: number, end: number): void {
    this.origins.push(start);
    this.destinations.push(this.length);
    this.write(this.section.subarray(start, end));
  }

  private write(bytes: ArrayLike<number>): void {
    if (this.length + bytes.length > this.output.length) {
      const larger = new Uint8Array((this.length + bytes.length) * 2);
      larger.set(this.output);
      this.output = larger;
    }
    this.output.set(bytes, this.length);
    this.length += bytes.length;
  }

  private patchFunction(bodyStart: number, bodyEnd: number): void {
    const start = (this.length += SIZE_BYTES);
    const reader = new Reader(this.section.subarray(0, bodyEnd), bodyStart);
    skipLocals(reader);
    let copied = bodyStart;
    const splice = (patch: ArrayLike<number>, from = reader.offset): void => {
      this.copy(copied, from);
      this.write(patch);
      copied = reader.offset;
    };
    splice(this.patches.step);
    for (;;) {
      const insertion: Insertion | undefined = this.insertions[this.inserted];
      const at = (reader.offset = nextSpecial(
        this.section,
        reader.offset,
        Math.min(bodyEnd, insertion?.at ?? bodyEnd),
      ));
      if (at >= bodyEnd) break;
      if (at === insertion?.at) {
        splice(insertion.code);
        this.inserted++;
        continue;
      }
      const opcode = this.skip(reader);
      if (opcode === LOOP) splice(this.patches.step);
      if (opcode === 0x3f) splice(this.patches.size, at);
      if (opcode === 0x40) splice(this.patches.grow, at);
    }
    this.copy(copied, bodyEnd);
    // The size goes in front, padded to a fixed width so that nothing has to move.
    for (let i = 0, size = this.length - start; i < SIZE_BYTES; i++, size >>>= 7) {
      this.output[start - SIZE_BYTES + i] = (size & 0x7f) | (i < SIZE_BYTES - 1 ? 0x80 : 0);
    }
  }
}
