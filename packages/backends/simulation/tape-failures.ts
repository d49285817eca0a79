import { createRequire } from "node:module";

interface Tape {
  onFailure?(listener: () => void): void;
}

const TAPE_ENTRY = /[\\/]node_modules[\\/]tape[\\/]index\.js$/;

let hasLooked = false;

/** Tape's assertions do not throw, so no error could carry the seed. Only a tape that is loaded already is asked. */
export function onTapeFailure(listener: () => void): void {
  if (hasLooked) return;
  hasLooked = true;
  for (const [path, module] of Object.entries(createRequire(import.meta.url).cache)) {
    if (TAPE_ENTRY.test(path)) (module?.exports as Tape | undefined)?.onFailure?.(listener);
  }
}
