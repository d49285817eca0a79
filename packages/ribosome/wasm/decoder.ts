import type { WasmFeature } from "../../protocol/index.js";
import { Reader } from "./binary.js";

// How each opcode is followed: by that many LEB128 numbers (0 to 2), or in a way that needs its own case.
const SPECIAL = 3;
const OPERANDS = new Uint8Array(256).fill(SPECIAL).fill(0, 0x45, 0xc5).fill(1, 0x20, 0x26).fill(2, 0x28, 0x3f);
for (const opcode of [0x00, 0x01, 0x05, 0x0b, 0x0f, 0x1a, 0x1b, 0xd1]) OPERANDS[opcode] = 0;
for (const opcode of [2, 4, 0x0c, 0x0d, 0x10, 0x41, 0x42, 0xd0, 0xd2]) OPERANDS[opcode] = 1;
OPERANDS[0x11] = 2;

export const LOOP = 0x03;

/** Finds where instructions end, and notes what those that it passes need. */
export class Decoder {
  /** Whether an instruction changes a table or drops a segment, which restoring the memory would not undo. */
  hasOtherState = false;
  readonly features = new Set<WasmFeature>();

  /** Moves past one instruction, and gives its opcode. */
  skip(reader: Reader): number {
    const opcode = reader.byte();
    if (OPERANDS[opcode] === SPECIAL) this.skipOperands(opcode, reader);
    else skipNumbers(reader, OPERANDS[opcode]);
    return opcode;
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
        `it uses the instruction 0x${opcode.toString(16)}, which is of a later WebAssembly than Fermata runs`,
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

/** Where each function's body lies in the code section. */
export function functionBodies(section: Uint8Array): { start: number; end: number }[] {
  return new Reader(section).list((reader) => {
    const { length } = reader.sized();
    return { start: reader.offset - length, end: reader.offset };
  });
}

/** Moves from the start of a function's body to its first instruction. */
export function skipLocals(reader: Reader): void {
  for (let groups = reader.number(); groups > 0; groups--) skipNumbers(reader, 2);
}

/** Passes plain instructions, up to `end`. Nearly all of the time goes here: a zome has about a million of them. */
export function nextSpecial(code: Uint8Array, start: number, end: number): number {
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
