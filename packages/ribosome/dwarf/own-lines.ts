import { DebugInfo, type DebugSections, type Scope, type Unit } from "./debug-info.js";
import { joined, LineProgram, type Row } from "./line-program.js";
import { isOwnFile, type SourceFile } from "./own-files.js";
import { countBelow } from "./sorted.js";

/** Offsets in the code section. */
export interface Span {
  start: number;
  end: number;
}

export interface Place {
  /** An index of `OwnLines.files`. */
  file: number;
  line: number;
  column: number;
  /** One compiled copy of the function that it lies in. Generic and inlined functions have several. */
  copy: { name: string };
}

/** Code that came from one place, and then the places of the calls by which it was inlined there. */
export interface Stretch extends Span {
  places: Place[];
}

/** Which code came from the author's own Rust, and not from a dependency. */
export interface OwnLines {
  files: SourceFile[];
  /** In the order of the code. */
  stretches: Stretch[];
}

/** Completes "Its lines are not known, because …". */
export interface NoLines {
  reason: string;
}

/** Where a linker leaves the addresses of the functions that it has dropped. */
const DROPPED = 0xfffffffe;
/** A tool that rewrites WASM and keeps its line tables up to date may still miss a function or two. */
const MAX_MISFIT_SHARE = 0.05;

/** `functions` are the bodies in the code section. Holochain ignores debug sections, so a fault in them is no error. */
export function readOwnLines(sections: DebugSections, functions: () => Span[]): OwnLines | NoLines {
  if (!sections.has(".debug_line")) return { reason: "the WASM was built without line tables, or stripped of them" };
  try {
    return new Reading(new DebugInfo(sections), functions()).all();
  } catch (error) {
    return { reason: `the line tables are damaged: ${(error as Error).message}` };
  }
}

class Reading {
  private readonly files: SourceFile[] = [];
  private readonly fileIndexes = new Map<string, number>();
  private readonly copies = new Map<Scope | Span, Place["copy"]>();
  private readonly stretches: Stretch[] = [];
  private fitCount = 0;
  private misfitCount = 0;

  constructor(
    private readonly info: DebugInfo,
    private readonly functions: Span[],
  ) {}

  all(): OwnLines | NoLines {
    const { info, files, stretches } = this;
    for (const unit of info.units) if (unit.version <= 4) this.read(unit);
    if (this.misfitCount > this.fitCount * MAX_MISFIT_SHARE)
      return { reason: "the line tables do not fit the code, which a tool such as wasm-opt may have changed" };
    if (stretches.length > 0) return { files, stretches: stretches.sort((a, b) => a.start - b.start) };
    if (info.units.some(({ version }) => version === 5))
      return { reason: "the line tables are of DWARF 5, and Fermata reads up to 4, which is Rust's default for WASM" };
    return { reason: "the WASM has line tables only for Rust's library and for dependencies" };
  }

  private read(unit: Unit): void {
    const root = this.info.rootOf(unit);
    if (root?.lineProgramAt === undefined) return;
    const program = new LineProgram(this.info.section(".debug_line"), root.lineProgramAt);
    const folder = joined("", this.info.text(root.folderAt));
    const own = program.paths.map((path) => (isOwnFile({ folder, path }) ? { folder, path } : null));
    if (!own.some(Boolean)) return;

    const rows = [...program.sequences()].flatMap((sequence) => this.placed(sequence));
    rows.sort((a, b) => a.start - b.start);
    const scopes = this.innermostScopes(unit, rows);
    for (const [index, { start, end, body, ...innermost }] of rows.entries()) {
      const places: Place[] = [];
      let { file, line, column } = innermost;
      for (let scope = scopes[index]; ; scope = scope.caller) {
        const source = own[file - 1];
        if (source && line > 0) places.push({ file: this.indexOf(source), line, column, copy: this.copy(scope, body) });
        if (!scope?.caller) break;
        ({ callFile: file = 0, callLine: line = 0, callColumn: column = 0 } = scope.entry);
      }
      if (places.length > 0) this.stretches.push({ start, end, places });
    }
  }

  /** The rows of a function with its body, or none if the module has no such function. */
  private placed(rows: Row[]): (Row & { body: Span })[] {
    if (rows.length === 0 || rows[0].start === 0 || rows[0].start >= DROPPED) return [];
    const { functions } = this;
    const body = functions[countBelow(rows[0].start + 1, functions.length, (index) => functions[index].end)];
    const fits = body !== undefined && rows.every(({ start, end }) => body.start <= start && end <= body.end);
    this[fits ? "fitCount" : "misfitCount"]++;
    return fits ? rows.map((row) => ({ ...row, body })) : [];
  }

  private innermostScopes(unit: Unit, rows: Row[]): (Scope | undefined)[] {
    const scopes = new Array<Scope | undefined>(rows.length);
    const rowAt = (address: number): number => countBelow(address, rows.length, (index) => rows[index].start);
    for (const scope of this.info.scopesOf(unit))
      for (const [start, end] of scope.ranges) if (start > 0) scopes.fill(scope, rowAt(start), rowAt(end));
    return scopes;
  }

  private indexOf(file: SourceFile): number {
    const whole = joined(file.folder, file.path);
    if (!this.fileIndexes.has(whole)) this.fileIndexes.set(whole, this.files.push(file) - 1);
    return this.fileIndexes.get(whole)!;
  }

  private copy(scope: Scope | undefined, body: Span): Place["copy"] {
    let copy = this.copies.get(scope ?? body);
    // A generic function's name goes on with its types, which can fill a screen.
    const name = (): string => (scope ? this.info.nameOf(scope.entry).replace(/<.*/s, "") : "");
    if (!copy) this.copies.set(scope ?? body, (copy = { name: name() }));
    return copy;
  }
}
