// `.debug_info` of DWARF 2 to 4: for each unit, a tree of entries, of which only functions and inlined calls matter here.
import { Cursor } from "./cursor.js";

/** A module's custom sections by name. */
export type DebugSections = ReadonlyMap<string, Uint8Array>;

export interface Unit {
  version: number;
  start: number;
  end: number;
  /** Where the entries' layouts are, in `.debug_abbrev`. */
  layoutsAt: number;
}

/** A function, or one place where a function was inlined. */
export interface Scope {
  entry: Entry;
  ranges: [start: number, end: number][];
  /** What it was inlined into. */
  caller?: Scope;
}

const ATTRIBUTES = {
  0x03: "nameAt",
  0x10: "lineProgramAt",
  0x11: "start",
  0x12: "end",
  0x1b: "folderAt",
  0x31: "originAt",
  0x47: "originAt",
  0x55: "rangesAt",
  0x57: "callColumn",
  0x58: "callFile",
  0x59: "callLine",
} as const;

type Attribute = (typeof ATTRIBUTES)[keyof typeof ATTRIBUTES];
export type Entry = { layout: Layout } & { [Name in Attribute]?: number };

interface Layout {
  tag: number;
  hasChildren: boolean;
  fields: { name: Attribute | undefined; form: number }[];
}

const [INLINED_CALL, FUNCTION] = [0x1d, 0x2e];
const [ADDRESS, INLINE_TEXT, SIGNED, UNSIGNED, UNSIGNED_REFERENCE] = [0x01, 0x08, 0x0d, 0x0f, 0x15];
const FORM_BYTES = new Map([[0x01, 4], [0x05, 2], [0x06, 4], [0x07, 8], [0x0b, 1], [0x0c, 1], [0x0e, 4], [0x10, 4], [0x11, 1], [0x12, 2], [0x13, 4], [0x14, 8], [0x17, 4], [0x19, 0], [0x20, 8]]); // prettier-ignore
/** The size of the length that heads a block of each form, or 0 for LEB128. */
const BLOCK_HEADS = new Map([[0x03, 2], [0x04, 4], [0x09, 0], [0x0a, 1], [0x18, 0]]); // prettier-ignore
const UNIT_HEAD_BYTES = 11;
const NEW_BASE = 0xffffffff;
const MAX_ORIGIN_STEPS = 4;

export class DebugInfo {
  readonly units: Unit[] = [];
  private readonly info: Uint8Array;
  private readonly layouts = new Map<number, Map<number, Layout>>();

  constructor(private readonly sections: DebugSections) {
    this.info = this.section(".debug_info");
    for (const cursor = new Cursor(this.info); cursor.offset < this.info.length;) {
      const [start, end] = [cursor.offset, cursor.unitEnd()];
      this.units.push({ start, end, version: cursor.fixed(2), layoutsAt: cursor.fixed(4) });
      cursor.offset = end;
    }
  }

  section(name: string): Uint8Array {
    const section = this.sections.get(name);
    if (!section) throw new Error(`the section ${name} is missing`);
    return section;
  }

  rootOf(unit: Unit): Entry | null {
    return this.entry(unit, new Cursor(this.info, unit.start + UNIT_HEAD_BYTES));
  }

  /** Each comes before those that were inlined into it. */
  *scopesOf(unit: Unit): Generator<Scope> {
    const base = this.rootOf(unit)?.start ?? 0;
    const around: (Scope | undefined)[] = [];
    for (const cursor = new Cursor(this.info, unit.start + UNIT_HEAD_BYTES); cursor.offset < unit.end;) {
      const entry = this.entry(unit, cursor);
      if (entry === null) {
        around.pop();
        continue;
      }
      const { tag, hasChildren } = entry.layout;
      let scope = around.at(-1);
      if (tag === FUNCTION || tag === INLINED_CALL)
        yield (scope = { entry, ranges: this.rangesOf(entry, base), caller: tag === FUNCTION ? undefined : scope });
      if (hasChildren) around.push(scope);
    }
  }

  /** An inlined call has no name of its own, but points to its function, which may lie in another unit. */
  nameOf({ nameAt, originAt }: Entry, stepsLeft = MAX_ORIGIN_STEPS): string {
    if (nameAt !== undefined || originAt === undefined || stepsLeft === 0) return this.text(nameAt);
    const unit = this.units.find(({ end }) => originAt < end);
    const origin = unit && this.entry(unit, new Cursor(this.info, originAt));
    return origin ? this.nameOf(origin, stepsLeft - 1) : "";
  }

  text(offset: number | undefined): string {
    return offset === undefined ? "" : new Cursor(this.section(".debug_str"), offset).text();
  }

  private rangesOf({ start, end, rangesAt }: Entry, base: number): Scope["ranges"] {
    if (rangesAt === undefined) return start === undefined || end === undefined ? [] : [[start, end]];
    const ranges: Scope["ranges"] = [];
    for (const cursor = new Cursor(this.section(".debug_ranges"), rangesAt); ;) {
      const [from, to] = [cursor.fixed(4), cursor.fixed(4)];
      if (from === 0 && to === 0) return ranges;
      if (from === NEW_BASE) base = to;
      else ranges.push([base + from, base + to]);
    }
  }

  /** Null ends a list of children. */
  private entry(unit: Unit, cursor: Cursor): Entry | null {
    const code = cursor.variable();
    if (code === 0) return null;
    const layout = this.layoutsAt(unit.layoutsAt).get(code);
    if (!layout) throw new Error(`an entry has the layout ${code}, which is not defined`);
    const entry: Entry = { layout };
    for (const { name, form } of layout.fields) {
      const value = readValue(cursor, form);
      if (name === undefined || value === undefined) continue;
      const isInUnit = form >= 0x11 && form <= UNSIGNED_REFERENCE;
      const isLength = name === "end" && form !== ADDRESS;
      entry[name] = value + (isInUnit ? unit.start : isLength ? (entry.start ?? 0) : 0);
    }
    return entry;
  }

  private layoutsAt(offset: number): Map<number, Layout> {
    let layouts = this.layouts.get(offset);
    if (!layouts) this.layouts.set(offset, (layouts = readLayouts(new Cursor(this.section(".debug_abbrev"), offset))));
    return layouts;
  }
}

function readLayouts(cursor: Cursor): Map<number, Layout> {
  const layouts = new Map<number, Layout>();
  for (let code = cursor.variable(); code !== 0; code = cursor.variable()) {
    const layout: Layout = { tag: cursor.variable(), hasChildren: cursor.fixed(1) !== 0, fields: [] };
    for (;;) {
      const [attribute, form] = [cursor.variable(), cursor.variable()];
      if (attribute === 0) break;
      layout.fields.push({ name: ATTRIBUTES[attribute as keyof typeof ATTRIBUTES], form });
    }
    layouts.set(code, layout);
  }
  return layouts;
}

/** Undefined for what is no number. Rust keeps all of its names in `.debug_str`, and so gives them as offsets. */
function readValue(cursor: Cursor, form: number): number | undefined {
  const size = FORM_BYTES.get(form);
  if (size !== undefined) return cursor.fixed(size);
  if (form === SIGNED || form === UNSIGNED || form === UNSIGNED_REFERENCE) return cursor.variable(form === SIGNED);
  if (form === INLINE_TEXT) return void cursor.text();
  const head = BLOCK_HEADS.get(form);
  if (head === undefined) throw new Error(`a value has the form ${form}, which is not known`);
  return void cursor.skip(head === 0 ? cursor.variable() : cursor.fixed(head));
}
