import { packBriefly, unpack } from "../../protocol/index.js";
import { inMebibytes, MAX_FRAME_BYTES } from "../../platform/index.js";

export const LENGTH_BYTES = 4;

/** The value in msgpack, after its length. */
export function toFrame(value: unknown, maxBytes = MAX_FRAME_BYTES): Buffer {
  const body = packBriefly(value);
  if (LENGTH_BYTES + body.length > maxBytes)
    throw new RangeError(`A message is ${inMebibytes(body.length)}, and the limit is ${inMebibytes(maxBytes)}.`);
  const frame = Buffer.allocUnsafe(LENGTH_BYTES + body.length);
  frame.writeUInt32BE(body.length);
  frame.set(body, LENGTH_BYTES);
  return frame;
}

/** Byte arrays in the result may be plain views of `body`. */
export function fromBody(body: Uint8Array): unknown {
  return unpack(body);
}

/** Returns a function to feed a stream's chunks to. */
export function frameReader(onValue: (value: unknown) => void, maxBytes = MAX_FRAME_BYTES): (chunk: Buffer) => void {
  let chunks: Buffer[] = [];
  let size = 0;
  let needed = LENGTH_BYTES;
  return (chunk) => {
    chunks.push(chunk);
    size += chunk.length;
    if (size < needed) return;
    let rest = chunks.length === 1 ? chunk : Buffer.concat(chunks, size);
    const bodies: Buffer[] = [];
    for (;;) {
      needed = LENGTH_BYTES + (rest.length < LENGTH_BYTES ? 0 : rest.readUInt32BE());
      if (needed > maxBytes) throw new Error(`A frame claims ${needed} bytes; the limit is ${maxBytes}.`);
      if (rest.length < needed) break;
      bodies.push(rest.subarray(LENGTH_BYTES, needed));
      rest = rest.subarray(needed);
    }
    chunks = rest.length > 0 ? [rest] : [];
    size = rest.length;
    for (const body of bodies) onValue(fromBody(body));
  };
}
