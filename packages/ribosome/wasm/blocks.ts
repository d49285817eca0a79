import type { Counting, LineMap } from "../counting.js";
import type { OwnLines, Place, Span, Stretch } from "../dwarf/own-lines.js";
import { countBelow } from "../dwarf/sorted.js";
import { Reader } from "./binary.js";
import { Decoder, functionBodies, LOOP, skipLocals } from "./decoder.js";

/** Instructions that run together. */
export interface Block {
  /** Its offset in the code section. */
  at: number;
  number: number;
  places: Place[];
}

const [UNREACHABLE, BLOCK, IF, ELSE, END, BR, BR_IF, BR_TABLE, RETURN] = [0, 2, 4, 5, 0x0b, 0x0c, 0x0d, 0x0e, 0x0f];
const [CALL, CALL_INDIRECT, TAIL_CALL, TAIL_CALL_INDIRECT] = [0x10, 0x11, 0x12, 0x13];
/** Other code jumps to what follows these. */
const JOINS = new Set([LOOP, ELSE, END]);
/** What follows these never runs, up to the next join. */
const EXITS = new Set([UNREACHABLE, BR, BR_TABLE, RETURN, TAIL_CALL, TAIL_CALL_INDIRECT]);
/** These do no work, and the compiler gives them the line of whatever is near. */
const SCAFFOLDING = new Set([UNREACHABLE, BLOCK, LOOP, ELSE, END]);
/** Each counter is a global, and V8 allows a module a million. */
const MAX_BLOCKS = 900_000;

/** The blocks to count, function by function. A function's first block is its entry. */
export function blocksOf(code: Uint8Array, lines: OwnLines | null, counting: Counting): Block[][] {
  const stretches = lines?.stretches ?? [];
  const firstFrom = (offset: number): number => countBelow(offset, stretches.length, (index) => stretches[index].start);
  const functions = functionBodies(code).flatMap((body) => {
    const own = stretches.slice(firstFrom(body.start), firstFrom(body.end));
    return own.length > 0 || counting === "blocks" ? [split(code, body, own)] : [];
  });
  // The blocks of lines come first, so that their numbers do not depend on what else is counted.
  let count = 0;
  for (const blocks of functions) {
    if (!blocks.some(hasLines)) continue;
    for (const block of blocks) if (block === blocks[0] || hasLines(block)) block.number = count++;
  }
  if (counting === "blocks") for (const block of functions.flat()) if (block.number < 0) block.number = count++;
  if (count > MAX_BLOCKS) throw new Error(`it has ${count} blocks of code, and coverage can count ${MAX_BLOCKS}`);
  return functions.map((blocks) => blocks.filter(({ number }) => number >= 0)).filter(({ length }) => length > 0);
}

export function lineMapOf({ files }: OwnLines, functions: Block[][]): LineMap {
  const sites = new Map<string, { file: number; line: number; copies: Map<Place["copy"], Set<number>> }>();
  let blockCount = 0;
  for (const { number, places } of functions.flat()) {
    for (const { file, line, column, copy } of places) {
      const key = `${file} ${line} ${column}`;
      if (!sites.has(key)) sites.set(key, { file, line, copies: new Map() });
      const { copies } = sites.get(key)!;
      copies.set(copy, (copies.get(copy) ?? new Set<number>()).add(number));
      blockCount = number + 1;
    }
  }
  const listed = (copies: Map<unknown, Set<number>>): number[][] => [...copies.values()].map((blocks) => [...blocks]);
  return {
    files,
    blockCount,
    sites: [...sites.values()].map(({ file, line, copies }) => [file, line, listed(copies)]),
  };
}

function hasLines({ places }: Block): boolean {
  return places.length > 0;
}

function split(code: Uint8Array, body: Span, stretches: Stretch[]): Block[] {
  const [decoder, reader] = [new Decoder(), new Reader(code.subarray(0, body.end), body.start)];
  skipLocals(reader);
  const blocks: Block[] = [];
  const begin = (at: number): Block => blocks[blocks.push({ at, number: -1, places: [] }) - 1];
  let block: Block | null = begin(reader.offset);
  // The block that stands for the present line. What follows it in that line cannot run more often, so needs no count.
  let counted: Block | null = null;
  let taken: Stretch | undefined;
  let [next, endedAt, isDead, hasCalled] = [0, 0, false, false];
  while (!reader.isDone) {
    const [at, opcode] = [reader.offset, decoder.skip(reader)];
    if (!isDead && !SCAFFOLDING.has(opcode)) {
      if (!block) [block, hasCalled] = [begin(at), false];
      while (next < stretches.length && stretches[next].end <= at) next++;
      const stretch = stretches[next];
      // A line runs on into the head of a loop, but says nothing of what follows the end of a block.
      if (stretch?.start <= at && stretch.start >= endedAt && !(counted && stretch === taken)) {
        taken = stretch;
        if (!counted || addsLine(stretch, counted)) {
          // A call may panic or be stopped, so the lines after it need a count of their own.
          if (hasCalled) [block, hasCalled] = [begin(at), false];
          counted = block;
        }
        counted.places.push(...stretch.places);
      }
    }
    if (opcode === END || opcode === ELSE) endedAt = at;
    if (JOINS.has(opcode)) [block, counted, isDead] = [null, null, false];
    else if (opcode === IF || opcode === BR_IF) block = null;
    else if (opcode === CALL || opcode === CALL_INDIRECT) hasCalled = true;
    else if (EXITS.has(opcode)) isDead = true;
  }
  return blocks;
}

function addsLine(stretch: Stretch, { places }: Block): boolean {
  return stretch.places.some(({ file, line }) => !places.some((known) => known.line === line && known.file === file));
}
