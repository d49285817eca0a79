import { appendItems, leb, Reader, readSections, SECTION, type Section, writeSections } from "./binary.js";
import { patchCode, type Patches } from "./instructions.js";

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

/** A zome's WASM as Fermata runs it. It is plain data, and the same for the same WASM. */
export interface Guest {
  wasm: Uint8Array<ArrayBuffer>;
  /** The export names of the guest's own mutable globals. Rust's first and only one is its stack pointer. */
  globals: string[];
  /** The lowest address of the guest's static data. */
  dataStart: number;
  hasOtherState: boolean;
}

/**
 * Rewrites a guest so that it can be stopped and reused.
 * Counting steps ends an endless loop at the same point on any machine, however busy, which no timer does.
 * A memory cannot shrink, so the guest is shown a size of our own, which can.
 */
export function instrument(wasm: Uint8Array): Guest {
  const sections = readSections(wasm).filter(({ id, body }) => id !== SECTION.custom || isNameSection(body));
  const exports = sectionOf(sections, SECTION.export);
  const globalSection = sectionOf(sections, SECTION.global);
  const code = sectionOf(sections, SECTION.code);
  const mutability = readMutability(globalSection.body);
  const globals = mutability.flatMap((isMutable, index) => (isMutable ? [{ name: `fermata:${index}`, index }] : []));
  const gauges = Object.values(GAUGES).map((name, i) => ({ name, index: mutability.length + i }));

  const { body, hasOtherState } = patchCode(code.body, patchesFrom(mutability.length));
  code.body = body;
  // A start function runs before the limits can be set, so the gauges begin with generous values.
  const starts = [
    [0xff, 0xff, 0xff, 0xff, 0x07],
    [...leb(initialPages(sections)).map((byte) => byte | 0x80), 0],
    leb(65536),
    [0],
  ];
  globalSection.body = appendItems(
    globalSection.body,
    starts.map((value) => [I32, 1, CONST, ...value, END]),
  );
  exports.body = appendItems(
    exports.body,
    [...globals, ...gauges].map(({ name, index }) => [name.length, ...Buffer.from(name), 3, ...leb(index)]),
  );
  const dataStart = readDataStart(sections.find(({ id }) => id === SECTION.data));
  return { wasm: writeSections(sections), globals: globals.map(({ name }) => name), dataStart, hasOtherState };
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

function isNameSection(body: Uint8Array): boolean {
  return Buffer.from(new Reader(body).sized()).toString() === "name";
}

function sectionOf(sections: Section[], id: number): Section {
  const found = sections.find((section) => section.id === id);
  if (found !== undefined) return found;
  if (id !== SECTION.global) throw new Error("it exports no function");
  const empty = { id, body: Uint8Array.of(0) };
  sections.splice(sections.indexOf(sectionOf(sections, SECTION.export)), 0, empty);
  return empty;
}

function readMutability(body: Uint8Array): boolean[] {
  const reader = new Reader(body);
  const mutability: boolean[] = [];
  for (let left = reader.number(); left > 0; left--) {
    reader.byte();
    mutability.push(reader.byte() === 1);
    readConstant(reader);
  }
  return mutability;
}

function initialPages(sections: Section[]): number {
  const memory = sections.find(({ id }) => id === SECTION.memory);
  if (memory === undefined) throw new Error("it has no memory");
  return new Reader(memory.body, 2).number();
}

function readDataStart(data: Section | undefined): number {
  if (data === undefined) return 0;
  const reader = new Reader(data.body);
  let lowest = Infinity;
  for (let left = reader.number(); left > 0; left--) {
    if (reader.number() !== 0) return 0;
    lowest = Math.min(lowest, readConstant(reader));
    reader.sized();
  }
  return lowest === Infinity ? 0 : lowest;
}

function readConstant(reader: Reader): number {
  const opcode = reader.byte();
  const floatBytes = opcode === 0x43 ? 4 : opcode === 0x44 ? 8 : 0;
  reader.offset += floatBytes;
  const value = floatBytes === 0 ? reader.number() : 0;
  if (reader.byte() !== END) throw new Error("it has a constant expression that Fermata does not know");
  return value;
}
