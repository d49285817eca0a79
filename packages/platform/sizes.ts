/** The size of one request to the Admin or App API. It is Holochain's limit on a frame, and clients send one. */
export const MAX_REQUEST_BYTES = 16 * 2 ** 20;

/** No message between processes may be larger. The largest is a zome's WASM or a whole bundle. */
export const MAX_FRAME_BYTES = 512 * 2 ** 20;

export function inMebibytes(bytes: number): string {
  return `${Math.ceil((bytes / 2 ** 20) * 10) / 10} MiB`;
}
