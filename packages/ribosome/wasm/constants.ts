import { readOwnLines } from "../dwarf/own-lines.js";
import { customSections, Reader, readSections, SECTION } from "./binary.js";
import { blocksOf } from "./blocks.js";
import { Decoder, functionBodies, skipLocals } from "./decoder.js";

/** The texts that one function mentions, and the numbers that it compares with. WASM does not mark where a text ends. */
export interface Constants {
  texts: string[];
  numbers: number[];
}

interface Memory {
  start: number;
  bytes: Buffer;
}

const [I32_CONST, I64_CONST] = [0x41, 0x42];
/** `eq`, `ne` and the orderings, for both widths. A range is often checked by adding its negated start first. */
const COMPARES = { from: 0x46, to: 0x5a };
const ADDS = [0x6a, 0x7c];
const MAX_TEXT_LENGTH = 64;
const MAX_TABLE_ROWS = 32;
const MAX_MEMORY_BYTES = 2 ** 24;

/**
 * Gives the constants of the function that begins with a block, as a zome that counts "blocks" numbers them, and
 * undefined for any other block. A function is read when it is first asked for.
 */
export function constantsOf(wasm: Uint8Array): (block: number) => Constants | undefined {
  const sections = readSections(wasm);
  const bodyOf = (id: number): Uint8Array => sections.find((section) => section.id === id)?.body ?? Uint8Array.of(0);
  const memory = memoryOf(bodyOf(SECTION.data));
  const code = bodyOf(SECTION.code);
  const bodies = functionBodies(code);
  const lines = readOwnLines(customSections(sections), () => bodies);
  const blocks = blocksOf(code, "reason" in lines ? null : lines, "blocks");
  const unread = new Map(blocks.map(([entry], index) => [entry.number, bodies[index]]));
  const read = new Map<number, Constants>();
  return (block) => {
    const body = unread.get(block);
    if (body && !read.has(block))
      read.set(block, constantsIn(new Reader(code.subarray(0, body.end), body.start), memory));
    return body && read.get(block);
  };
}

function constantsIn(body: Reader, { start, bytes }: Memory): Constants {
  const isInMemory = (at: number): boolean => at >= 0 && at < bytes.length;
  const textAt = (at: number, length: number): string[] => {
    const text = isInMemory(at) && length <= MAX_TEXT_LENGTH ? bytes.toString("latin1", at, at + length) : "";
    return /^[ -~]+$/.test(text) ? [text] : [];
  };
  // A constant list of texts is a table of addresses and lengths.
  const tableAt = (at: number, rowsLeft = MAX_TABLE_ROWS): string[] => {
    const row = at + 8 <= bytes.length ? textAt(bytes.readUInt32LE(at) - start, bytes.readUInt32LE(at + 4)) : [];
    return row.length > 0 && rowsLeft > 0 ? [...row, ...tableAt(at + 8, rowsLeft - 1)] : [];
  };

  const literals = [...literalsIn(body)];
  const [texts, numbers] = [new Set<string>(), new Set<number>()];
  for (const [index, { value, next }] of literals.entries()) {
    const at = Number(value) - start;
    if (isInMemory(at)) {
      // A text's length is passed just after its address, or is stored or compared just before or after it.
      const beside = (next === I32_CONST ? [index + 1] : [index - 1, index + 1]).map((place) =>
        Number(literals[place]?.value),
      );
      const table = tableAt(at);
      for (const text of table.length > 0 ? table : beside.flatMap((length) => textAt(at, length))) texts.add(text);
    } else if (next >= COMPARES.from && next <= COMPARES.to) numbers.add(Number(value));
    else if (ADDS.includes(next) && value < 0) numbers.add(-Number(value));
    // A short text is compared as one number.
    const word = value > 0xffffff ? Buffer.from(value.toString(16), "hex").reverse().toString("latin1") : "";
    if (/^[\w -]{4,}$/.test(word)) texts.add(word);
  }
  return { texts: [...texts], numbers: [...numbers].filter(Number.isSafeInteger) };
}

/** The active segments of a data section, laid out from the lowest address that has one. */
function memoryOf(section: Uint8Array): Memory {
  const segments = new Reader(section)
    .list((reader) => {
      const flags = reader.number();
      if (flags === 2) reader.number();
      if (flags === 1) return { at: NaN, data: reader.sized() };
      const [opcode, at] = [reader.byte(), reader.number(), reader.byte()];
      return { at: opcode === I32_CONST ? at : NaN, data: reader.sized() };
    })
    .filter(({ at }) => !Number.isNaN(at));
  const start = segments.reduce((lowest, { at }) => Math.min(lowest, at), segments[0]?.at ?? 0);
  const near = segments.filter(({ at, data }) => at + data.length - start <= MAX_MEMORY_BYTES);
  const bytes = Buffer.alloc(near.reduce((size, { at, data }) => Math.max(size, at + data.length - start), 0));
  for (const { at, data } of near) bytes.set(data, at - start);
  return { start, bytes };
}

/** Each integer constant of a function, with the opcode that follows it. */
function* literalsIn(reader: Reader): Iterable<{ value: bigint; next: number }> {
  const decoder = new Decoder();
  skipLocals(reader);
  while (!reader.isDone) {
    const at = reader.offset;
    const opcode = decoder.skip(reader);
    if (opcode !== I32_CONST && opcode !== I64_CONST) continue;
    const digits = reader.bytes.subarray(at + 1, reader.offset);
    const unsigned = digits.reduceRight((sum, digit) => (sum << 7n) | BigInt(digit & 0x7f), 0n);
    const next = reader.bytes[reader.offset];
    yield { value: BigInt.asIntN(7 * digits.length, unsigned), next };
  }
}
