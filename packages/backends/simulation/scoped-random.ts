import nodeCrypto from "node:crypto";
import type { Random } from "./random.js";
import { allOf, enteredScope, patchOf, type Patch } from "./scope.js";

type Bytes = ArrayBufferView | ArrayBuffer;
/** Given what the system has drawn and the arguments, gives what the seed draws in its place. */
type Redraw = (random: Random, drawn: never, ...args: never[]) => unknown;

const refill: Redraw = (random, target: Bytes, _given: unknown, offset?: number, size?: number) => {
  const view = ArrayBuffer.isView(target) ? target : new Uint8Array(target);
  const width: number = Reflect.get(view, "BYTES_PER_ELEMENT") ?? 1;
  const start = (offset ?? 0) * width;
  const length = size === undefined ? view.byteLength - start : size * width;
  new Uint8Array(view.buffer, view.byteOffset + start, length).set(random.bytes(length));
  return target;
};

const newUuid: Redraw = (random) => {
  const bytes = Buffer.from(random.bytes(16));
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  return bytes.toString("hex").replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
};

const newInt: Redraw = (random, _drawn, first: number, second?: number) => {
  const [least, limit] = second === undefined ? [0, first] : [first, second];
  return least + Math.floor(random.fraction() * (limit - least));
};

/** Gives the body of a repeatable scenario random numbers that follow from its seed. Other code keeps the system's. */
export const patchRandom: Patch = allOf(
  patchOf(Math, { random: seeded(Math.random, (random) => random.fraction()) }),
  // `getRandomValues` of node:crypto calls this object's.
  patchOf(nodeCrypto.webcrypto, {
    getRandomValues: seeded(nodeCrypto.webcrypto.getRandomValues, refill),
    randomUUID: seeded(nodeCrypto.webcrypto.randomUUID, newUuid),
  }),
  patchOf(nodeCrypto, {
    randomBytes: seeded(nodeCrypto.randomBytes, refill),
    randomFillSync: seeded(nodeCrypto.randomFillSync, refill),
    randomFill: seeded(nodeCrypto.randomFill, refill, nodeCrypto.randomFillSync),
    randomInt: seeded(nodeCrypto.randomInt, newInt),
    randomUUID: seeded(nodeCrypto.randomUUID, newUuid),
  }),
);

/** The original runs first, so that it checks the arguments and makes a result of the right type. */
function seeded<Draw extends (...args: never[]) => unknown>(
  original: Draw,
  redraw: Redraw,
  withoutCallback: (...args: never[]) => unknown = original,
): Draw {
  return new Proxy(original, {
    apply(_original, owner, args: unknown[]) {
      const random = enteredScope()?.seeded?.random;
      if (!random) return Reflect.apply(original, owner, args);
      const callback = args.at(-1);
      const given = (typeof callback === "function" ? args.slice(0, -1) : args) as never[];
      const result = redraw(random, Reflect.apply(withoutCallback, owner, given) as never, ...given);
      // The thread pool would answer at a different step in every run.
      return typeof callback === "function" ? queueMicrotask(() => callback(null, result)) : result;
    },
  });
}
