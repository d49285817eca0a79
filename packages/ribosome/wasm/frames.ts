import type { SourceFrame } from "./source-map.js";

const MAX_FRAMES = 8;
const RUSTS_OWN = /^<?(core|std|alloc|__rustc|rust_|__rust|panic_abort)(\b|_|$)/;
/** V8 gives an offset in the module. A test runner that rewrites stacks gives it as a column, counted from 1. */
const WASM_FRAME = /at (?:(?:\w+\.wasm\.)?(.+) \()?wasm:\/\/.*:(?:0x([\da-f]+)|(\d+))\)?$/;

export type Frame = Pick<SourceFrame, "name"> & Partial<SourceFrame>;

/** The zome's functions in a JavaScript stack, innermost first, without Rust's own. A stripped zome has no names. */
export function guestFrames(stack: string, locate: (offset: number) => SourceFrame[]): Frame[] {
  const frames = new Map<string, Frame>();
  let hasBegun = false;
  for (const line of stack.split("\n")) {
    const match = WASM_FRAME.exec(line);
    // WASM further down is another zome's, which has called this one through the conductor.
    if (match === null && hasBegun) break;
    if (match === null) continue;
    hasBegun = true;
    const [, symbol = "", hexOffset, column] = match;
    const located = locate(hexOffset ? parseInt(hexOffset, 16) : Number(column) - 1);
    const name = demangle(symbol);
    const named: Frame[] = name === "" || RUSTS_OWN.test(name) ? [] : [{ name }];
    // Line tables name only the functions that have been inlined, or that others have been inlined into.
    const placed = located.map((frame) => ({ ...frame, name: frame.name || name.split("::").at(-1) || "a function" }));
    for (const frame of placed.length > 0 ? placed : named) frames.set(`${frame.name} ${frame.place}`, frame);
  }
  return [...frames.values()].slice(0, MAX_FRAMES);
}

const ESCAPES: Record<string, string> = { LT: "<", GT: ">", RF: "&", LP: "(", RP: ")", C: ",", BP: "*" };

/** Enough of both of Rust's schemes to recognise a function by. */
function demangle(symbol: string): string {
  if (!/^_(ZN|R)/.test(symbol)) return symbol;
  const parts: string[] = [];
  // In the newer scheme these are disambiguators and back references, whose digits are no lengths.
  const token = symbol.startsWith("_R") ? /[sB][0-9A-Za-z]*_|(\d+)_?/g : /(\d+)/g;
  for (let match = token.exec(symbol); match !== null; match = token.exec(symbol)) {
    if (match[1] !== undefined) parts.push(symbol.slice(token.lastIndex, (token.lastIndex += Number(match[1]))));
  }
  return parts
    .filter((part) => !/^(h[0-9a-f]{16})?$/.test(part))
    .join("::")
    .replace(/^_\$/, "$")
    .replace(/\$u([0-9a-f]{2})\$/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
    .replace(/\$([A-Z]+)\$/g, (whole, code: string) => ESCAPES[code] ?? whole)
    .replaceAll("..", "::");
}
