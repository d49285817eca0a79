// A repeatable scenario replaces Node's clock and random functions. These are taken before that can happen.
import { randomBytes } from "node:crypto";

const systemBytes = randomBytes;

/** Real time, in milliseconds since the process began. */
export const realElapsedMs: () => number = performance.now.bind(performance);

/** For names that must differ between processes, whatever their seeds. */
export function uniqueHex(bytes = 16): string {
  return systemBytes(bytes).toString("hex");
}
