/** Reads DWARF's numbers and strings from one section, and throws at its end. */
export class Cursor {
  constructor(
    private readonly bytes: Uint8Array,
    public offset = 0,
  ) {}

  /** A little-endian number of that many bytes. */
  fixed(size: number): number {
    if (this.offset + size > this.bytes.length) throw new Error("a section ends early");
    let value = 0;
    for (let index = size - 1; index >= 0; index--) value = value * 256 + this.bytes[this.offset + index];
    this.offset += size;
    return value;
  }

  /** LEB128: seven bits a byte, lowest first. */
  variable(isSigned = false): number {
    let [value, scale, byte] = [0, 1, 0x80];
    for (; byte >= 0x80; scale *= 128) {
      if (scale > 2 ** 64) throw new Error("a number has more than 64 bits");
      byte = this.fixed(1);
      value += (byte & 0x7f) * scale;
    }
    return isSigned && byte & 0x40 ? value - scale : value;
  }

  text(): string {
    const [start, end] = [this.offset, this.bytes.indexOf(0, this.offset)];
    if (end < 0) throw new Error("a name has no end");
    this.offset = end + 1;
    return Buffer.from(this.bytes.buffer, this.bytes.byteOffset + start, end - start).toString();
  }

  skip(length: number): number {
    return (this.offset += length);
  }

  /** Reads the length that heads a unit, and gives the offset of the unit's end. */
  unitEnd(): number {
    const end = this.fixed(4) + this.offset;
    if (end > this.bytes.length) throw new Error("a unit is longer than its section");
    return end;
  }
}
