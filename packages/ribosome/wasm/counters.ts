// Each counted block adds one to a global of its own. The guest cannot see globals, and adding to one takes no step.
// Reading thousands of them from JavaScript would be slow, so "drains" are added: functions that write the number and
// count of each block that ran to the start of memory, set the counters to 0, and return how many bytes they wrote.
// They are called once a run is over, when its memory no longer matters.
import { PAGE_BYTES } from "../limits.js";
import { appendItems, itemCount, leb, positiveI32, SECTION, type Section } from "./binary.js";
import type { Block } from "./blocks.js";
import type { Insertion } from "./instructions.js";

const [IF, END, CALL, LOCAL_GET, LOCAL_SET, GLOBAL_GET, GLOBAL_SET] = [0x04, 0x0b, 0x10, 0x20, 0x21, 0x23, 0x24];
const [STORE, CONST, ADD, VOID, FUNCTION, I32] = [0x36, 0x41, 0x6a, 0x40, 0x60, 0x7f];
const PAIR_BYTES = 8;
/** What one drain writes must fit in the smallest memory. */
const MAX_DRAINED = PAGE_BYTES / PAIR_BYTES;

/** Blocks of one function, none of which has run unless its entry has. */
interface Group {
  entry: Block;
  blocks: Block[];
}

export class Counters {
  constructor(
    private readonly functions: Block[][],
    private readonly firstGlobal: number,
  ) {}

  insertions(): Insertion[] {
    return this.functions.flat().map((block) => {
      const global = this.globalOf(block);
      return { at: block.at, code: Uint8Array.of(GLOBAL_GET, ...global, CONST, 1, ADD, GLOBAL_SET, ...global) };
    });
  }

  /** Adds the counters and their drains after all else, so that no index changes. Gives the drains' export names. */
  addTo(sectionOf: (id: number) => Section, importCount: number): string[] {
    if (this.functions.length === 0) return [];
    const append = (id: number, items: number[][]): void => {
      sectionOf(id).body = appendItems(sectionOf(id).body, items);
    };
    const firstType = itemCount(sectionOf(SECTION.type).body);
    const writer = importCount + itemCount(sectionOf(SECTION.function).body);
    const drains = this.batches().map((groups) => this.drain(groups, writer));
    const names = drains.map((_, index) => `fermata:drain:${index}`);
    append(
      SECTION.global,
      this.functions.flat().map(() => [I32, 1, CONST, 0, END]),
    );
    append(SECTION.type, [[FUNCTION, 3, I32, I32, I32, 1, I32], [FUNCTION, 0, 1, I32]]); // prettier-ignore
    append(SECTION.function, [leb(firstType), ...drains.map(() => leb(firstType + 1))]);
    append(
      SECTION.code,
      [WRITER, ...drains].map((body) => leb(body.length).concat(body)),
    );
    append(
      SECTION.export,
      names.map((name, index) => [name.length, ...Buffer.from(name), 0, ...leb(writer + 1 + index)]),
    );
    return names;
  }

  private batches(): Group[][] {
    const batches: Group[][] = [];
    let room = 0;
    for (const [entry, ...others] of this.functions) {
      // The entry comes last, since the others are not looked at once it is 0.
      for (const left = [...others, entry]; left.length > 0;) {
        if (room === 0) {
          batches.push([]);
          room = MAX_DRAINED;
        }
        const blocks = left.splice(0, room);
        batches[batches.length - 1].push({ entry, blocks });
        room -= blocks.length;
      }
    }
    return batches;
  }

  /** Its one local is the address at which to write next. */
  // prettier-ignore
  private drain(groups: Group[], writer: number): number[] {
    const body = [1, 1, I32];
    for (const { entry, blocks } of groups) {
      body.push(GLOBAL_GET, ...this.globalOf(entry), IF, VOID);
      for (const block of blocks) {
        const global = this.globalOf(block);
        body.push(
          GLOBAL_GET, ...global, IF, VOID,
            LOCAL_GET, 0, CONST, ...positiveI32(block.number), GLOBAL_GET, ...global, CALL, ...leb(writer), LOCAL_SET, 0,
            CONST, 0, GLOBAL_SET, ...global,
          END,
        );
      }
      body.push(END);
    }
    body.push(LOCAL_GET, 0, END);
    return body;
  }

  private globalOf({ number }: Block): number[] {
    return leb(this.firstGlobal + number);
  }
}

/** Takes an address, a block's number and its count. Writes the two there, and gives the address after them. */
// prettier-ignore
const WRITER = [
  0,
  LOCAL_GET, 0, LOCAL_GET, 1, STORE, 2, 0,
  LOCAL_GET, 0, LOCAL_GET, 2, STORE, 2, 4,
  LOCAL_GET, 0, CONST, PAIR_BYTES, ADD, END,
];
