import { Buffer } from "node:buffer";
import { gunzipSync, inflateRawSync } from "node:zlib";

const [HAS_CHECKSUM, HAS_EXTRA, HAS_NAME, HAS_COMMENT] = [2, 4, 8, 16];
const [HEADER_BYTES, TRAILER_BYTES] = [10, 8];

/** Holochain reads a gzip file's first member and passes over the rest, where Node would join them all. */
export function gunzipFirst(bytes: Uint8Array, maxOutputLength: number): Uint8Array {
  // A member ends with its unpacked size. One buffer of that size saves joining thousands of small ones.
  const claimed = bytes.length < 4 ? 0 : Buffer.from(bytes.subarray(-4)).readUInt32LE();
  const options = { maxOutputLength, chunkSize: Math.min(claimed, bytes.length * 16, 64 * 2 ** 20) + 1024 };
  try {
    const content = gunzipSync(bytes, options);
    if (content.length === claimed) return content;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE") throw error;
  }
  const start = headerLength(bytes);
  const { engine } = inflateRawSync(bytes.subarray(start), { ...options, info: true }) as unknown as {
    engine: { bytesWritten: number };
  };
  return gunzipSync(bytes.subarray(0, start + engine.bytesWritten + TRAILER_BYTES), options);
}

function headerLength(bytes: Uint8Array): number {
  const flags = bytes[3];
  let end = HEADER_BYTES;
  if (flags & HAS_EXTRA) end += 2 + bytes[end] + 256 * bytes[end + 1];
  if (flags & HAS_NAME) end = bytes.indexOf(0, end) + 1;
  if (flags & HAS_COMMENT) end = bytes.indexOf(0, end) + 1;
  return flags & HAS_CHECKSUM ? end + 2 : end;
}
