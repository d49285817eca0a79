// Each counted block adds one to a global of its own. The guest cannot see globals, and adding to one takes no step.
// Reading thousands of them from JavaScript would be slow, so "drains" are added: functions that write the number and
// count of each block that ran to the start of memory, set the counters to 0, and return how many bytes they wrote.
// They are called once a run is over, when its memory no longer matters.
// A call runs few of a zome's blocks. So the blocks are in groups, each with a flag that its functions raise as they
// begin, and a drain looks only into the groups whose flag is up.
import { PAGE_BYTES } from "../limits.js";
import { appendItems, itemCount, leb, positiveI32, SECTION, type Section } from "./binary.js";
import type { Block } from "./blocks.js";
import type { Insertion } from "./instructions.js";

const [IF, END, CALL, LOCAL_GET, LOCAL_SET, GLOBAL_GET, GLOBAL_SET] = [0x04, 0x0b, 0x10, 0x20, 0x21, 0x23, 0x24];
const [STORE, CONST, ADD, VOID, FUNCTION, I32] = [0x36, 0x41, 0x6a, 0x40, 0x60, 0x7f];
const PAIR_BYTES = 8;
const GROUP_BLOCKS = 128;
/** What one drain writes must fit in the smallest memory. */
const GROUPS_IN_A_DRAIN = PAGE_BYTES / PAIR_BYTES / GROUP_BLOCKS;

/** Blocks of one function, none of which has run unless its entry has. */
interface Part {
  entry: Block;
  blocks: Block[];
}

export class Counters {
  private readonly groups: Part[][] = [];
  /** By a function's entry, the groups that hold its blocks. */
  private readonly groupsOf = new Map<Block, number[]>();
  private readonly blockCount: number;

  constructor(
    private readonly functions: Block[][],
    private readonly firstGlobal: number,
  ) {
    this.blockCount = functions.reduce((sum, { length }) => sum + length, 0);
    let room = 0;
    for (const [entry, ...others] of functions) {
      const own: number[] = [];
      this.groupsOf.set(entry, own);
      // The entry comes last, since the others are not looked at once it is 0.
      for (const left = [...others, entry]; left.length > 0;) {
        if (room === 0) {
          this.groups.push([]);
          room = GROUP_BLOCKS;
        }
        const blocks = left.splice(0, room);
        this.groups[this.groups.length - 1].push({ entry, blocks });
        own.push(this.groups.length - 1);
        room -= blocks.length;
      }
    }
  }

  insertions(): Insertion[] {
    const insertions: Insertion[] = [];
    for (const blocks of this.functions) {
      for (const block of blocks) {
        const counter = this.counterOf(block);
        const code = [GLOBAL_GET].concat(counter, CONST, 1, ADD, GLOBAL_SET, counter);
        for (const group of this.groupsOf.get(block) ?? []) code.push(CONST, 1, GLOBAL_SET, ...this.flagOf(group));
        insertions.push({ at: block.at, code });
      }
    }
    return insertions;
  }

  /** Adds the counters and their drains after all else, so that no index changes. Gives the drains' export names. */
  addTo(sectionOf: (id: number) => Section, importCount: number): string[] {
    const { groups } = this;
    if (groups.length === 0) return [];
    const append = (id: number, items: number[][]): void => {
      sectionOf(id).body = appendItems(sectionOf(id).body, items);
    };
    const firstType = itemCount(sectionOf(SECTION.type).body);
    const [writerType, groupType, drainType] = [0, 1, 2].map((index) => leb(firstType + index));
    const writer = importCount + itemCount(sectionOf(SECTION.function).body);
    const drains = Array.from({ length: Math.ceil(groups.length / GROUPS_IN_A_DRAIN) }, (_, index) =>
      this.drain(index * GROUPS_IN_A_DRAIN, writer + 1),
    );
    const names = drains.map((_, index) => `fermata:drain:${index}`);
    append(SECTION.global, Array(this.blockCount + groups.length).fill([I32, 1, CONST, 0, END]));
    append(SECTION.type, [[FUNCTION, 3, I32, I32, I32, 1, I32], [FUNCTION, 1, I32, 1, I32], [FUNCTION, 0, 1, I32]]); // prettier-ignore
    append(SECTION.function, [writerType, ...groups.map(() => groupType), ...drains.map(() => drainType)]);
    append(
      SECTION.code,
      [WRITER, ...groups.map((parts) => this.emptier(parts, writer)), ...drains].map((body) =>
        leb(body.length).concat(body),
      ),
    );
    append(
      SECTION.export,
      names.map((name, index) => [name.length, ...Buffer.from(name), 0, ...leb(writer + 1 + groups.length + index)]),
    );
    return names;
  }

  /** Its one local is the address at which to write next. */
  // prettier-ignore
  private drain(firstGroup: number, firstEmptier: number): number[] {
    const body = [1, 1, I32];
    for (let group = firstGroup; group < Math.min(this.groups.length, firstGroup + GROUPS_IN_A_DRAIN); group++) {
      const flag = this.flagOf(group);
      body.push(
        GLOBAL_GET, ...flag, IF, VOID,
          LOCAL_GET, 0, CALL, ...leb(firstEmptier + group), LOCAL_SET, 0,
          CONST, 0, GLOBAL_SET, ...flag,
        END,
      );
    }
    body.push(LOCAL_GET, 0, END);
    return body;
  }

  /** Takes an address, writes one group's counts there, and gives the address after them. */
  private emptier(parts: Part[], writer: number): number[] {
    const [body, call] = [[0], [CALL, ...leb(writer)]];
    for (const { entry, blocks } of parts) {
      body.push(GLOBAL_GET, ...this.counterOf(entry), IF, VOID, LOCAL_GET, 0);
      for (const block of blocks) {
        const counter = this.counterOf(block);
        body.push(
          CONST,
          ...positiveI32(block.number),
          GLOBAL_GET,
          ...counter,
          ...call,
          CONST,
          0,
          GLOBAL_SET,
          ...counter,
        );
      }
      body.push(LOCAL_SET, 0, END);
    }
    body.push(LOCAL_GET, 0, END);
    return body;
  }

  private counterOf({ number }: Block): number[] {
    return leb(this.firstGlobal + number);
  }

  private flagOf(group: number): number[] {
    return leb(this.firstGlobal + this.blockCount + group);
  }
}

/** Takes an address, a block's number and its count. Writes the two there unless that is 0, and gives the next address. */
// prettier-ignore
const WRITER = [
  0,
  LOCAL_GET, 2, IF, VOID,
    LOCAL_GET, 0, LOCAL_GET, 1, STORE, 2, 0,
    LOCAL_GET, 0, LOCAL_GET, 2, STORE, 2, 4,
    LOCAL_GET, 0, CONST, PAIR_BYTES, ADD, LOCAL_SET, 0,
  END,
  LOCAL_GET, 0, END,
];
