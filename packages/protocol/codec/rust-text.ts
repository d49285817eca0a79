// Holochain's error messages are Rust's `{:?}` of its values, and suites match parts of them.

const ESCAPES: Record<string, string> = {
  "\0": "\\0",
  "\t": "\\t",
  "\r": "\\r",
  "\n": "\\n",
  '"': '\\"',
  "\\": "\\\\",
};
const ESCAPED = /["\\\p{C}\p{Grapheme_Extend}]|(?! )\p{Z}/gu;

export function rustString(text: string): string {
  return `"${text.replace(ESCAPED, (char) => ESCAPES[char] ?? `\\u{${char.codePointAt(0)!.toString(16)}}`)}"`;
}

export function rustBytes(bytes: Uint8Array): string {
  return `[${bytes.join(", ")}]`;
}
