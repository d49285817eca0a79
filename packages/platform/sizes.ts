/** Of one request to the Admin or App API. It is Holochain's own limit on a message. */
export const MAX_REQUEST_BYTES = 64 * 2 ** 20;

export function inMebibytes(bytes: number): string {
  return `${Math.ceil((bytes / 2 ** 20) * 10) / 10} MiB`;
}
