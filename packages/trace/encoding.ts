/** Tells the encoding from the first two bytes: a byte-order mark, or the zero byte that an ASCII character has in UTF-16. */
export function encodingOf([first, second]: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return "utf-8";
}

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
