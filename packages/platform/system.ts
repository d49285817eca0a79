// A repeatable scenario replaces Node's clock and random functions. These are taken before that can happen.
import { randomBytes } from "node:crypto";

const systemBytes = randomBytes;
const originMs = performance.timeOrigin;

/** Real time, in milliseconds since the process began. */
export const realElapsedMs: () => number = performance.now.bind(performance);

export function realNowMs(): number {
  return originMs + realElapsedMs();
}

/** For names that must differ between processes, whatever their seeds. */
export function uniqueHex(bytes = 16): string {
  return systemBytes(bytes).toString("hex");
}
