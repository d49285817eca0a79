// `.debug_line` of DWARF 2 to 4: for each unit, a list of files and a program that prints a table of addresses and lines.
import { Cursor } from "./cursor.js";

/** The code from `start` up to `end` came from this place. Line 0 means from no one line. */
export interface Row {
  start: number;
  end: number;
  /** Counted from 1. */
  file: number;
  line: number;
  column: number;
}

const [EXTENDED, COPY, ADVANCE_PC, ADVANCE_LINE, SET_FILE, SET_COLUMN] = [0, 1, 2, 3, 4, 5];
const [CONST_ADD_PC, FIXED_ADVANCE_PC] = [8, 9];
const [END_SEQUENCE, SET_ADDRESS] = [1, 2];

export class LineProgram {
  /** Each is absolute, or relative to the folder in which its unit was compiled. */
  readonly paths: string[] = [];
  private readonly start: number;
  private readonly end: number;
  private readonly lineBase: number;
  private readonly lineRange: number;
  /** Of each standard opcode. The opcodes that follow those advance the address and the line at once. */
  private readonly operandCounts = [0];

  constructor(
    private readonly section: Uint8Array,
    offset: number,
  ) {
    const cursor = new Cursor(section, offset);
    this.end = cursor.unitEnd();
    const version = cursor.fixed(2);
    if (version < 2 || version > 4) throw new Error(`a line table claims to be of DWARF ${version}`);
    this.start = cursor.fixed(4) + cursor.offset;
    // An instruction's least size, which in WASM is 1, and what only a debugger needs.
    cursor.skip(version === 4 ? 3 : 2);
    this.lineBase = (cursor.fixed(1) << 24) >> 24;
    this.lineRange = cursor.fixed(1);
    if (this.lineRange === 0) throw new Error("a line table has no range of lines");
    for (let left = cursor.fixed(1) - 1; left > 0; left--) this.operandCounts.push(cursor.fixed(1));

    const folders = [""];
    for (let folder = cursor.text(); folder !== ""; folder = cursor.text()) folders.push(folder);
    for (let name = cursor.text(); name !== ""; name = cursor.text()) {
      const [folder] = [cursor.variable(), cursor.variable(), cursor.variable()];
      this.paths.push(joined(folders[folder] ?? "", name));
    }
  }

  /** One list of rows for each function. */
  *sequences(): Generator<Row[]> {
    const cursor = new Cursor(this.section, this.start);
    const firstSpecial = this.operandCounts.length;
    let rows: Row[] = [];
    let [address, file, line, column] = [0, 1, 1, 0];
    const addRow = (): void => {
      if (rows.length > 0) rows[rows.length - 1].end = address;
      rows.push({ start: address, end: address, file, line, column });
    };
    while (cursor.offset < this.end) {
      const opcode = cursor.fixed(1);
      if (opcode >= firstSpecial) {
        address += Math.floor((opcode - firstSpecial) / this.lineRange);
        line += this.lineBase + ((opcode - firstSpecial) % this.lineRange);
        addRow();
      } else if (opcode === EXTENDED) {
        const next = cursor.variable() + cursor.offset;
        const operation = cursor.fixed(1);
        if (operation === SET_ADDRESS) address = cursor.fixed(4);
        cursor.offset = next;
        if (operation !== END_SEQUENCE) continue;
        addRow();
        yield rows.filter(({ start, end }) => start < end);
        [rows, address, file, line, column] = [[], 0, 1, 1, 0];
      } else if (opcode === COPY) addRow();
      else if (opcode === ADVANCE_PC) address += cursor.variable();
      else if (opcode === ADVANCE_LINE) line += cursor.variable(true);
      else if (opcode === SET_FILE) file = cursor.variable();
      else if (opcode === SET_COLUMN) column = cursor.variable();
      else if (opcode === CONST_ADD_PC) address += Math.floor((255 - firstSpecial) / this.lineRange);
      else if (opcode === FIXED_ADVANCE_PC) address += cursor.fixed(2);
      else for (let left = this.operandCounts[opcode]; left > 0; left--) cursor.variable();
    }
  }
}

/** With forward slashes, wherever the zome was built. */
export function joined(folder: string, path: string): string {
  const isAlone = folder === "" || /^([A-Za-z]:)?[/\\]/.test(path);
  return (isAlone ? path : `${folder}/${path}`).replaceAll("\\", "/");
}
