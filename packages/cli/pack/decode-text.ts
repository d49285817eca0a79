import { encodingOf } from "../../trace/index.js";

/** Reads UTF-8 or UTF-16, with or without a byte-order mark. Any other encoding would be a guess, so it is refused. */
export function decodeText(bytes: Uint8Array, file: string): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/\r\n?/g, "\n");
  } catch {
    const lines = new TextDecoder(encoding).decode(bytes).split(/\r\n?|\n/);
    const line = lines.findIndex((text) => text.includes("\ufffd")) + 1;
    throw new Error(`${file}:${line}: This line is not valid ${encoding.toUpperCase()}. Save the file as UTF-8.`);
  }
}
