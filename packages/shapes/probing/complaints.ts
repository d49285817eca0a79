// Reads serde's messages. Their wording is part of serde's core, and has not changed since version 1.0.

const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", 0: "\0" };
const MAX_QUOTINGS = 4;

/** Serde's message within a log line or an error, which may have been quoted several times on its way. */
export function complaintIn(text: string): string | null {
  for (let left = MAX_QUOTINGS; left > 0 && text.includes("Deserialize("); left--) {
    const quoted = /Deserialize\("((?:[^"\\]|\\.)*)"\)/s.exec(text);
    if (quoted) return unquoted(quoted[1]);
    text = unquoted(text);
  }
  return null;
}

/** Undoes Rust's `{:?}` on the inside of a string. */
export function unquoted(text: string): string {
  return text.replace(/\\(?:u\{(10[\da-f]{4}|[\da-f]{1,5})\}|(.))/gs, (_, code: string | undefined, letter: string) =>
    code ? String.fromCodePoint(parseInt(code, 16)) : (ESCAPES[letter] ?? letter),
  );
}

/** "a string", from "invalid type: boolean `true`, expected a string". */
export function expectedIn(complaint: string | null): string | undefined {
  return complaint?.match(/^invalid (?:type|value|length)\b.*?, expected (.*)$/s)?.[1];
}

export function fieldIn(complaint: string | null, fault: "missing" | "duplicate"): string | undefined {
  return complaint?.match(new RegExp(`^${fault} field \`(.*)\`$`, "s"))?.[1];
}

/** No variant or field has this name. */
export const NO_SUCH_NAME = "?no such name?";

/** The names that serde offers in place of `NO_SUCH_NAME`. */
export function namesIn(complaint: string | null, what: "variant" | "field"): string[] | undefined {
  const opening = `unknown ${what} \`${NO_SUCH_NAME}\`, `;
  if (!complaint?.startsWith(opening)) return undefined;
  const list = /^expected (?:one of )?`(.*)`$/s.exec(complaint.slice(opening.length));
  return list ? list[1].split(/`, `|` or `/) : [];
}
