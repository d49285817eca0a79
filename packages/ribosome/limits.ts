/** What one call of a WASM zome may use. They count work, not time, so a busy machine does not reach them sooner. */
export interface GuestLimits {
  /** Function calls plus turns of loops, up to 2^32 - 1. The default is some seconds of a tight loop. */
  steps: number;
  /** How many host functions it may call. */
  hostCalls: number;
  /** How much memory one WASM instance may have. */
  memoryBytes: number;
}

const DEFAULT_GUEST_LIMITS: Readonly<GuestLimits> = {
  steps: 2_000_000_000,
  hostCalls: 1_000_000,
  memoryBytes: 2 ** 30,
};

export const PAGE_BYTES = 65536;

export function resolveLimits(given: Partial<GuestLimits> = {}): GuestLimits {
  const limits = { ...DEFAULT_GUEST_LIMITS };
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(limits, name));
  if (unknown !== undefined)
    throw new RangeError(`There is no zome limit "${unknown}". Choose from: ${Object.keys(limits).join(", ")}.`);
  for (const name of Object.keys(limits) as (keyof GuestLimits)[]) {
    const value = given[name] ?? limits[name];
    if (!Number.isInteger(value) || value < 1 || value >= 2 ** 32) {
      throw new RangeError(`The zome limit "${name}" must be a whole number from 1 to 2^32 - 1, got ${value}.`);
    }
    limits[name] = value;
  }
  return limits;
}
