import type { BlockCounts } from "../counting.js";
import { type GuestLimits, PAGE_BYTES } from "../limits.js";
import { GAUGES, type Guest } from "./instrument.js";

export interface CompiledGuest {
  compiled: WebAssembly.Module;
  layout: Omit<Guest, "wasm">;
  limits: GuestLimits;
}

/** Answers a call to an import, or returns null to stop the guest there. */
export type Answerer = (importName: string, input: Uint8Array) => Uint8Array | null;

export interface Trap {
  kind: "trapped";
  message: string;
  stack: string;
  stepsLeft: number;
  refusedPages: number;
  /** Rust's stack grows down to address 0, so past its end the pointer wraps round. */
  hasStackWrapped: boolean;
}

export type Ending = { kind: "returned"; output: Uint8Array } | Trap;

interface Exports {
  [name: string]: unknown;
  memory: WebAssembly.Memory;
  __hc__allocate_1(length: number): number;
  __hc__deallocate_1(pointer: number, length: number): void;
}

type Extern = (pointer: number, length: number) => bigint;

// A memory never shrinks, so one that has grown this far is not worth keeping.
const MAX_KEPT_GROWTH_BYTES = 16 * 2 ** 20;
// Rust's machinery for a panic fills the usual ten by itself.
const TRAP_FRAMES = 30;
const STOP = Symbol("stop");

/** Where the drains' writings are gathered. */
let drained: Uint8Array = new Uint8Array(0);

/** An instance in this thread. thread-source.ts speaks the same ABI. */
export class Instance {
  /** Of the last run, if the guest counts. */
  counts: BlockCounts | undefined;
  private readonly exports: Exports;
  private readonly steps: WebAssembly.Global;
  private readonly pages: WebAssembly.Global;
  private readonly startGlobals: { global: WebAssembly.Global; value: unknown }[];
  private readonly stackBytes: number;
  private readonly startMemory: Uint8Array;
  private view: Uint8Array;
  private answer: Answerer = () => null;
  private stretchSteps = Infinity;
  /** Steps that the call has left, but which are not on its gauge. */
  private withheldSteps = 0;

  constructor(private readonly module: CompiledGuest) {
    const { compiled, layout, limits } = module;
    const imports: Record<string, Record<string, Extern>> = Object.create(null);
    for (const { module: namespace, name } of WebAssembly.Module.imports(compiled)) {
      (imports[namespace] ??= Object.create(null))[name] = (pointer, length) => this.callHost(name, pointer, length);
    }
    this.exports = new WebAssembly.Instance(compiled, imports).exports as unknown as Exports;
    this.view = new Uint8Array(this.exports.memory.buffer);
    this.steps = this.global(GAUGES.steps);
    this.pages = this.global(GAUGES.pages);
    this.steps.value = limits.steps;
    this.global(GAUGES.maxPages).value = Math.floor(limits.memoryBytes / PAGE_BYTES);
    this.startGlobals = [...layout.globals, GAUGES.steps, GAUGES.pages, GAUGES.refusedPages]
      .map((name) => this.global(name))
      .map((global) => ({ global, value: global.value }));
    // Rust puts its stack below its data. What a call leaves there is never read, so it need not be restored.
    const isStackFirst = layout.globals.length > 0 && this.startGlobals[0].value === layout.dataStart;
    this.stackBytes = isStackFirst ? layout.dataStart : 0;
    this.startMemory = this.view.slice(this.stackBytes);
  }

  get stepsTaken(): number {
    return this.module.limits.steps - (this.steps.value >>> 0) - this.withheldSteps;
  }

  /** Whether the last run was stopped for going too long without a host call. */
  get hasOverrun(): boolean {
    return this.withheldSteps > 0 && this.steps.value === 0;
  }

  /** Null if `answer` stopped the guest, or `stretchSteps` passed without a host call. `answer` must not throw. */
  run(fn: string, input: Uint8Array, answer: Answerer, stretchSteps = Infinity): Ending | null {
    this.answer = answer;
    this.stretchSteps = stretchSteps;
    this.startStretch();
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = TRAP_FRAMES;
    try {
      const result = (this.exports[fn] as Extern)(this.give(input), input.length);
      return { kind: "returned", output: this.copy(Number(result >> 32n), Number(result & 0xffffffffn)) };
    } catch (error) {
      return error === STOP || this.hasOverrun ? null : this.describeTrap(error as Error);
    } finally {
      Error.stackTraceLimit = stackTraceLimit;
      this.answer = () => null;
      this.counts = this.drain();
    }
  }

  /** For the exports that are plain numbers. */
  constant(fn: string): number {
    const value = (this.exports[fn] as () => number)();
    this.drain();
    return value;
  }

  /** Undoes all that a call did, even one that trapped. False if the instance is better thrown away. */
  restore(): boolean {
    const memory = this.memory();
    const startBytes = this.stackBytes + this.startMemory.length;
    if (this.module.layout.hasOtherState || memory.length > startBytes + MAX_KEPT_GROWTH_BYTES) return false;
    memory.set(this.startMemory, this.stackBytes);
    memory.fill(0, startBytes, this.pages.value * PAGE_BYTES);
    for (const { global, value } of this.startGlobals) global.value = value;
    this.withheldSteps = 0;
    return true;
  }

  private drain(): BlockCounts | undefined {
    const { drains } = this.module.layout;
    if (drains.length === 0) return undefined;
    let end = 0;
    for (const name of drains) {
      const length = (this.exports[name] as () => number)();
      if (length === 0) continue;
      if (end + length > drained.length) drained = Buffer.concat([drained], 2 * (end + length));
      drained.set(this.memory().subarray(0, length), end);
      end += length;
      // The stack's end is not restored, and the next run must find it as it would without counting.
      this.memory().fill(0, 0, length);
    }
    return countsOf(drained.subarray(0, end));
  }

  private callHost(name: string, pointer: number, length: number): bigint {
    const input = this.copy(pointer, length);
    this.exports.__hc__deallocate_1(pointer, length);
    const output = this.answer(name, input);
    if (output === null) throw STOP;
    this.startStretch();
    return (BigInt(this.give(output)) << 32n) | BigInt(output.length);
  }

  private startStretch(): void {
    if (this.stretchSteps === Infinity) return;
    const left = (this.steps.value >>> 0) + this.withheldSteps;
    this.withheldSteps = Math.max(0, left - this.stretchSteps);
    this.steps.value = left - this.withheldSteps;
  }

  private give(bytes: Uint8Array): number {
    const pointer = this.exports.__hc__allocate_1(bytes.length) >>> 0;
    this.memory().set(bytes, pointer);
    return pointer;
  }

  private copy(pointer: number, length: number): Uint8Array {
    return this.memory().slice(pointer >>> 0, (pointer >>> 0) + (length >>> 0));
  }

  /** Growing detaches the old view, which then has no length. */
  private memory(): Uint8Array {
    if (this.view.length === 0) this.view = new Uint8Array(this.exports.memory.buffer);
    return this.view;
  }

  private global(name: string): WebAssembly.Global {
    return this.exports[name] as WebAssembly.Global;
  }

  private describeTrap({ message, stack = "" }: Error): Trap {
    return {
      kind: "trapped",
      message,
      stack,
      stepsLeft: this.steps.value,
      refusedPages: this.global(GAUGES.refusedPages).value,
      hasStackWrapped: this.startGlobals[0].global.value < 0 && this.stackBytes > 0,
    };
  }
}

/** Takes what the drains have written. The copy is aligned, which a Buffer from Node's pool need not be. */
export function countsOf(written: Uint8Array): BlockCounts {
  return new Uint32Array(new Uint8Array(written).buffer);
}
