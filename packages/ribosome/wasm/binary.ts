// Just enough of the WASM binary format to rewrite a module.

export class Reader {
  constructor(
    readonly bytes: Uint8Array,
    public offset = 0,
  ) {}

  get isDone(): boolean {
    return this.offset >= this.bytes.length;
  }

  byte(): number {
    if (this.isDone) throw new Error("it ends early");
    return this.bytes[this.offset++];
  }

  /** A LEB128 number, which is exact only if it is positive and below 2^53. */
  number(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  }

  /** Bytes that are preceded by their length. */
  sized(): Uint8Array {
    const length = this.number();
    if (this.offset + length > this.bytes.length) throw new Error("it ends early");
    return this.bytes.subarray(this.offset, (this.offset += length));
  }

  name(): string {
    return Buffer.from(this.sized()).toString();
  }

  /** Items that are preceded by their count. */
  list<Item>(readItem: (reader: Reader) => Item): Item[] {
    const count = this.number();
    if (count > this.bytes.length) throw new Error("it ends early");
    return Array.from({ length: count }, () => readItem(this));
  }

  rest(): Uint8Array {
    return this.bytes.subarray(this.offset);
  }
}

export function leb(value: number): number[] {
  const bytes: number[] = [];
  let rest = value;
  for (; rest >= 0x80; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest);
  return bytes;
}

/** The operand of `i32.const` is signed, so a last byte of 0 keeps it from being read as negative. */
export function positiveI32(value: number): number[] {
  const bytes = leb(value);
  bytes[bytes.length - 1] |= 0x80;
  bytes.push(0);
  return bytes;
}

export const SECTION = {
  custom: 0,
  type: 1,
  import: 2,
  function: 3,
  memory: 5,
  global: 6,
  export: 7,
  start: 8,
  code: 10,
  data: 11,
  tag: 13,
};

export interface Section {
  id: number;
  body: Uint8Array;
}

const HEADER = Buffer.from("\0asm\x01\0\0\0", "latin1");

export function readSections(wasm: Uint8Array): Section[] {
  if (!HEADER.equals(wasm.subarray(0, HEADER.length))) throw new Error("it does not start as a WASM module does");
  const sections: Section[] = [];
  for (const reader = new Reader(wasm, HEADER.length); !reader.isDone;) {
    sections.push({ id: reader.byte(), body: reader.sized() });
  }
  return sections;
}

export function customSections(sections: Section[]): Map<string, Uint8Array> {
  const readers = sections.filter(({ id }) => id === SECTION.custom).map(({ body }) => new Reader(body));
  return new Map(readers.map((reader) => [reader.name(), reader.rest()]));
}

export function writeSections(sections: Section[]): Uint8Array<ArrayBuffer> {
  return Buffer.concat([HEADER, ...sections.flatMap(({ id, body }) => [Uint8Array.of(id, ...leb(body.length)), body])]);
}

/** For a section that is one list. */
export function itemCount(body: Uint8Array): number {
  return new Reader(body).number();
}

/** For a section that is one list. */
export function appendItems(body: Uint8Array, items: number[][]): Uint8Array {
  const reader = new Reader(body);
  const count = reader.number() + items.length;
  const added = new Uint8Array(items.reduce((sum, { length }) => sum + length, 0));
  let end = 0;
  for (const item of items) for (const byte of item) added[end++] = byte;
  return Buffer.concat([Uint8Array.from(leb(count)), reader.rest(), added]);
}
