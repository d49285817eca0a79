import type { WasmFeature } from "../../protocol/index.js";
import { Reader } from "./binary.js";

/** Instruction sequences to splice into every function. */
export interface Patches {
  /** Put at the start of each function and each loop. */
  step: Uint8Array;
  /** Put in place of `memory.size` and `memory.grow`. */
  size: Uint8Array;
  grow: Uint8Array;
}

export interface PatchedCode {
  body: Uint8Array;
  /** Whether an instruction changes a table or drops a segment, which restoring the memory would not undo. */
  hasOtherState: boolean;
  features: Set<WasmFeature>;
}

// How each opcode is followed: by that many LEB128 numbers (0 to 2), or in a way that needs its own case.
const SPECIAL = 3;
const OPERANDS = new Uint8Array(256).fill(SPECIAL).fill(0, 0x45, 0xc5).fill(1, 0x20, 0x26).fill(2, 0x28, 0x3f);
for (const opcode of [0x00, 0x01, 0x05, 0x0b, 0x0f, 0x1a, 0x1b, 0xd1]) OPERANDS[opcode] = 0;
for (const opcode of [2, 4, 0x0c, 0x0d, 0x10, 0x41, 0x42, 0xd0, 0xd2]) OPERANDS[opcode] = 1;
OPERANDS[0x11] = 2;

const LOOP = 0x03;
const SIZE_BYTES = 5;

export function patchCode(section: Uint8Array, patches: Patches): PatchedCode {
  const reader = new Reader(section);
  const count = reader.number();
  const patcher = new Patcher(patches, section.length);
  patcher.write(section.subarray(0, reader.offset));
  for (let index = 0; index < count; index++) patcher.patchFunction(reader.sized());
  return {
    body: patcher.output.subarray(0, patcher.length),
    hasOtherState: patcher.hasOtherState,
    features: patcher.features,
  };
}

class Patcher {
  output: Uint8Array;
  length = 0;
  hasOtherState = false;
  readonly features = new Set<WasmFeature>();

  constructor(
    private readonly patches: Patches,
    inputLength: number,
  ) {
    this.output = new Uint8Array(Math.ceil(inputLength * 1.25));
  }

  write(bytes: Uint8Array): void {
    if (this.length + bytes.length > this.output.length) {
      const larger = new Uint8Array((this.length + bytes.length) * 2);
      larger.set(this.output);
      this.output = larger;
    }
    this.output.set(bytes, this.length);
    this.length += bytes.length;
  }

  patchFunction(code: Uint8Array): void {
    const start = (this.length += SIZE_BYTES);
    const reader = new Reader(code);
    for (let groups = reader.number(); groups > 0; groups--) skipNumbers(reader, 2);
    let copied = 0;
    const splice = (patch: Uint8Array, from = reader.offset): void => {
      this.write(code.subarray(copied, from));
      this.write(patch);
      copied = reader.offset;
    };
    splice(this.patches.step);
    while ((reader.offset = nextSpecial(code, reader.offset)) < code.length) {
      const at = reader.offset;
      const opcode = reader.byte();
      this.skipOperands(opcode, reader);
      if (opcode === LOOP) splice(this.patches.step);
      if (opcode === 0x3f) splice(this.patches.size, at);
      if (opcode === 0x40) splice(this.patches.grow, at);
    }
    this.write(code.subarray(copied));
    // The size goes in front, padded to a fixed width so that nothing has to move.
    for (let i = 0, size = this.length - start; i < SIZE_BYTES; i++, size >>>= 7) {
      this.output[start - SIZE_BYTES + i] = (size & 0x7f) | (i < SIZE_BYTES - 1 ? 0x80 : 0);
    }
  }

  private skipOperands(opcode: number, reader: Reader): void {
    if (opcode === LOOP || opcode === 0x3f || opcode === 0x40 || opcode === 0x26) reader.number();
    else if (opcode === 0x0e) skipNumbers(reader, reader.number() + 1);
    else if (opcode === 0x1c) skipNumbers(reader, reader.number());
    else if (opcode === 0x43 || opcode === 0x44) reader.offset += opcode === 0x43 ? 4 : 8;
    else if (opcode === 0xfc) this.skipBulk(reader);
    else if (opcode === 0xfd) this.skipVector(reader);
    else if (opcode === 0x12 || opcode === 0x13) this.skipTailCall(opcode, reader);
    else if (opcode === 0xfe) skipNumbers(reader, reader.number() === 3 ? 1 : 2);
    else
      throw new Error(
        `it uses the instruction 0x${opcode.toString(16)}, which is of a later WebAssembly than Holochain allows`,
      );
    if (opcode === 0x26) this.hasOtherState = true;
  }

  private skipTailCall(opcode: number, reader: Reader): void {
    skipNumbers(reader, opcode - 0x11);
    this.features.add("tail calls");
  }

  private skipVector(reader: Reader): void {
    const code = reader.number();
    if (code >= 256) this.features.add("relaxed vectors");
    if (code <= 11 || (code >= 84 && code <= 93)) skipNumbers(reader, 2);
    if (code === 12 || code === 13) reader.offset += 16;
    if ((code >= 21 && code <= 34) || (code >= 84 && code <= 91)) reader.offset += 1;
  }

  private skipBulk(reader: Reader): void {
    const code = reader.number();
    if (code >= 8) skipNumbers(reader, [8, 10, 12, 14].includes(code) ? 2 : 1);
    if (code === 9 || (code >= 12 && code !== 16)) this.hasOtherState = true;
  }
}

/** Nearly all of the time goes here: a zome has about a million instructions. */
function nextSpecial(code: Uint8Array, start: number): number {
  const end = code.length;
  let offset = start;
  while (offset < end) {
    let operands = OPERANDS[code[offset]];
    if (operands === SPECIAL) break;
    offset++;
    while (operands > 0 && offset < end) if (code[offset++] < 0x80) operands--;
  }
  return offset;
}

function skipNumbers(reader: Reader, count: number): void {
  for (let left = count; left > 0; left--) reader.number();
}
