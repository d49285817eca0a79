/** What the ribosome adds to a trap, and what a TypeScript zome throws where Rust would have unwrapped. */
const PANIC =
  /\nThe zome (panicked|trapped|overflowed its stack|ran for more than)|failed: (Cannot (read properties|destructure)|.* is not iterable)/;

/** Whether a call's error is a crash, rather than a refusal that the zome chose to give. */
export function isPanic(error: string | undefined): boolean {
  return error !== undefined && PANIC.test(error);
}
