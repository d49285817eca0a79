import type { WasmFeature } from "../../protocol/index.js";
import type { Counting } from "../counting.js";
import { type NoLines, readOwnLines } from "../dwarf/own-lines.js";
import {
  appendItems,
  customSections,
  leb,
  positiveI32,
  Reader,
  readSections,
  SECTION,
  type Section,
  writeSections,
} from "./binary.js";
import { blocksOf, lineMapOf } from "./blocks.js";
import { Counters } from "./counters.js";
import { functionBodies } from "./decoder.js";
import { PatchedCode, type Patches } from "./instructions.js";
import { type Outline, outlineOf } from "./outline.js";
import { type SourceMap, sourceMapOf } from "./source-map.js";

/** The globals that are added to a guest, by the names under which it exports them. */
export const GAUGES = {
  /** Counts down at every function call and turn of a loop; the guest traps at 0. */
  steps: "fermata:steps",
  /** The size of memory as the guest sees it. */
  pages: "fermata:pages",
  maxPages: "fermata:maxPages",
  /** The pages last asked for, if they were refused; else 0. */
  refusedPages: "fermata:refusedPages",
};

/** A zome's WASM as Fermata runs it. As `instrument` gives it, it is plain data, and the same for the same WASM. */
export interface Guest {
  wasm: Uint8Array<ArrayBuffer>;
  /** The export names of the guest's own mutable globals. Rust's first and only one is its stack pointer. */
  globals: string[];
  /** The lowest address of the guest's static data. */
  dataStart: number;
  hasOtherState: boolean;
  outline: Outline;
  /** What it uses that not every line allows. */
  features: WasmFeature[];
  sourceMap: SourceMap | NoLines;
  /** The exports that hand over its counts: see counters.ts. None unless it counts. */
  drains: string[];
  /** A `LineMap` as JSON, if it counts and has line tables. */
  lineMap: string | null;
  /** A faster way to compile it, which whoever knows that it is valid may add. */
  compile?(wasm: Uint8Array<ArrayBuffer>): WebAssembly.Module;
}

/**
 * Rewrites a guest so that it can be stopped and reused.
 * Counting steps ends an endless loop at the same point on any machine, however busy, which no timer does.
 * A memory cannot shrink, so the guest is shown a size of our own, which can.
 */
export function instrument(wasm: Uint8Array, counting?: Counting): Guest {
  const given = readSections(wasm);
  const sections = given.filter(({ id, body }) => id !== SECTION.custom || new Reader(body).name() === "name");
  const outline = outlineOf(sections);
  const features = new Set<WasmFeature>(declaredFeatures(sections));
  const hasAll = [SECTION.memory, SECTION.export, SECTION.code].every((wanted) =>
    sections.some(({ id }) => id === wanted),
  );
  if (!hasAll || outline.imports.some(([, , type]) => !type.startsWith("Function"))) {
    // It cannot be linked, so it will be compiled and never run.
    return {
      wasm: writeSections(sections),
      globals: [],
      dataStart: 0,
      hasOtherState: false,
      outline,
      features: [...features],
      sourceMap: { reason: "it cannot be linked" },
      drains: [],
      lineMap: null,
    };
  }
  const exports = sectionOf(sections, SECTION.export);
  const globalSection = sectionOf(sections, SECTION.global);
  const code = sectionOf(sections, SECTION.code);
  const mutability = readMutability(globalSection.body, features);
  const globals = mutability.flatMap((isMutable, index) => (isMutable ? [{ name: `fermata:${index}`, index }] : []));
  const gauges = Object.values(GAUGES).map((name, i) => ({ name, index: mutability.length + i }));

  const read = readOwnLines(customSections(given), () => functionBodies(code.body));
  const lines = "reason" in read ? null : read;
  const blocks = counting && initialPages(sections) > 0 ? blocksOf(code.body, lines, counting) : [];
  const counters = new Counters(blocks, mutability.length + gauges.length);
  const patched = new PatchedCode(code.body, patchesFrom(mutability.length), counters.insertions());
  code.body = patched.body;
  // A start function runs before the limits can be set, so the gauges begin with generous values.
  const starts = [[0xff, 0xff, 0xff, 0xff, 0x07], positiveI32(initialPages(sections)), leb(65536), [0]];
  globalSection.body = appendItems(
    globalSection.body,
    starts.map((value) => [I32, 1, CONST, ...value, END]),
  );
  exports.body = appendItems(
    exports.body,
    [...globals, ...gauges].map(({ name, index }) => [name.length, ...Buffer.from(name), 3, ...leb(index)]),
  );
  const dataStart = readDataStart(
    sections.find(({ id }) => id === SECTION.data),
    features,
  );
  const drains = counters.addTo((id) => sectionOf(sections, id), outline.imports.length);
  const rewritten = writeSections(sections);
  return {
    wasm: rewritten,
    globals: globals.map(({ name }) => name),
    dataStart,
    hasOtherState: patched.hasOtherState,
    outline,
    features: [...features, ...patched.features],
    sourceMap: "reason" in read ? read : sourceMapOf(read, movedIn(rewritten, patched)),
    drains,
    lineMap: counting && lines ? JSON.stringify(lineMapOf(lines, blocks)) : null,
  };
}

/** From an offset in the original code section to one in the whole rewritten module, as a stack gives them. */
function movedIn(rewritten: Uint8Array, patched: PatchedCode): (offset: number) => number {
  const { body } = sectionOf(readSections(rewritten), SECTION.code);
  // With the drains, the count that heads the section may have grown by a byte.
  const shift =
    body.byteOffset - rewritten.byteOffset + functionBodies(body)[0].start - functionBodies(patched.body)[0].start;
  return (offset) => patched.moved(offset) + shift;
}

const [UNREACHABLE, IF, ELSE, END, DROP, CONST] = [0x00, 0x04, 0x05, 0x0b, 0x1a, 0x41];
const [EQZ, GT, ADD, SUB, VOID, I32] = [0x45, 0x4b, 0x6a, 0x6b, 0x40, 0x7f];
const [SIZE, GROW] = [[0x3f, 0], [0x40, 0]]; // prettier-ignore

// prettier-ignore
function patchesFrom(firstIndex: number): Patches {
  const [steps, pages, maxPages, asked] = [0, 1, 2, 3].map((i) => leb(firstIndex + i));
  const get = (global: number[]): number[] => [0x23, ...global];
  const set = (global: number[]): number[] => [0x24, ...global];
  return {
    step: Uint8Array.of(
      ...get(steps), EQZ, IF, VOID, UNREACHABLE, END,
      ...get(steps), CONST, 1, SUB, ...set(steps),
    ),
    size: Uint8Array.from(get(pages)),
    grow: Uint8Array.of(
      ...set(asked),
      ...get(asked), ...get(maxPages), GT,
      ...get(asked), ...get(pages), ADD, ...get(maxPages), GT, ADD,
      IF, I32,
        CONST, 0x7f, // -1: refused
      ELSE,
        ...get(pages), // the answer: the size before
        ...get(pages), ...get(asked), ADD, ...set(pages),
        CONST, 0, ...set(asked),
        ...get(pages), ...SIZE, GT,
        IF, VOID, ...get(pages), ...SIZE, SUB, ...GROW, DROP, END,
      END,
    ),
  };
}

/** Of those that are asked for, only the section of globals may be missing. */
function sectionOf(sections: Section[], id: number): Section {
  const found = sections.find((section) => section.id === id);
  if (found !== undefined) return found;
  const empty = { id, body: Uint8Array.of(0) };
  sections.splice(sections.indexOf(sectionOf(sections, SECTION.export)), 0, empty);
  return empty;
}

/** After a float, a vector, or a sum, difference or product. One LEB128 number follows any other opcode of a constant. */
const CONSTANT_BYTES = new Map([[0x43, 4], [0x44, 8], [0xfd, 17], ...[0x6a, 0x6b, 0x6c, 0x7c, 0x7d, 0x7e].map((code) => [code, 0] as const)]); // prettier-ignore

function declaredFeatures(sections: Section[]): WasmFeature[] {
  const [count = 0, flags = 0] = sections.find(({ id }) => id === SECTION.memory)?.body ?? [];
  if (sections.some(({ id }) => id === SECTION.tag)) return ["exceptions"];
  return count > 1 ? ["several memories"] : flags & 4 ? ["a 64-bit memory"] : [];
}

function readMutability(body: Uint8Array, features: Set<WasmFeature>): boolean[] {
  return new Reader(body).list((reader) => {
    reader.byte();
    const isMutable = reader.byte() === 1;
    readConstant(reader, features);
    return isMutable;
  });
}

function initialPages(sections: Section[]): number {
  return new Reader(sectionOf(sections, SECTION.memory).body, 2).number();
}

function readDataStart(data: Section | undefined, features: Set<WasmFeature>): number {
  if (data === undefined) return 0;
  const reader = new Reader(data.body);
  let lowest = Infinity;
  for (let left = reader.number(); left > 0; left--) {
    if (reader.number() !== 0) return 0;
    lowest = Math.min(lowest, readConstant(reader, features));
    reader.sized();
  }
  return lowest === Infinity ? 0 : lowest;
}

/** The value of a plain `i32.const`, and 0 for one that is computed. */
function readConstant(reader: Reader, features: Set<WasmFeature>): number {
  const values: number[] = [];
  for (let opcode = reader.byte(); opcode !== END; opcode = reader.byte()) {
    const fixedBytes = CONSTANT_BYTES.get(opcode);
    reader.offset += fixedBytes ?? 0;
    values.push(fixedBytes === undefined ? reader.number() : 0);
  }
  if (values.length === 1) return values[0];
  features.add("extended constants");
  return 0;
}
