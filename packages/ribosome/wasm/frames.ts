const MAX_FRAMES = 6;
const RUSTS_OWN = /^<?(core|std|alloc|__rustc|rust_|__rust|panic_abort)(\b|_|$)/;

/** The zome's functions in a JavaScript stack, innermost first, without Rust's own. A stripped zome has no names. */
export function guestFrames(stack: string): string[] {
  const names = [...stack.matchAll(/at (?:\w+\.wasm\.)?(\S+) \(wasm:/g)].map(([, symbol]) => demangle(symbol));
  return [...new Set(names.filter((name) => name !== "" && !RUSTS_OWN.test(name)))].slice(0, MAX_FRAMES);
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
