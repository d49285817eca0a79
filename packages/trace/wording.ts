// Shared by the terminal and the viewer, so nothing here may need Node.

export function isHashText(text: string): boolean {
  return /^uhC[\w-]{50}$/.test(text);
}

export function shortHash(hash: string): string {
  return hash.length > 12 ? `${hash.slice(0, 5)}…${hash.slice(-4)}` : hash;
}

const UNPRINTABLE = /[\u0000-\u001f\u007f-\u009f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;

/** Spells out what a terminal or a page would obey instead of showing: escapes, line breaks, changes of direction. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    if (character === "\n") return "\\n";
    if (character === "\t") return "\\t";
    const code = character.charCodeAt(0).toString(16);
    return code.length > 2 ? `\\u${code}` : `\\x${code.padStart(2, "0")}`;
  });
}

/** As `printable`, but keeps lines and tabs. */
export function printableLines(text: string): string {
  return text.replace(/\r\n/g, "\n").replace(/[^\n\t]+/g, printable);
}

export function clipped(text: string, maxLength: number): string {
  return text.length > maxLength ? `${text.slice(0, maxLength - 1).replace(/[\ud800-\udbff]$/, "")}…` : text;
}

export function firstLine(text: string): string {
  return text.split("\n", 1)[0];
}

export function counted(count: number, noun: string): string {
  return `${count < 1000 ? count : String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${count === 1 ? "" : "s"}`;
}

/** "a, b and 3 more" */
export function listed(items: readonly string[], shown = 2): string {
  if (items.length > shown + 1) return `${items.slice(0, shown).join(", ")} and ${items.length - shown} more`;
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} and ${items.at(-1)}` : items.join("");
}

export function duration(timeUs: number): string {
  if (timeUs < 1_000_000) return `${(timeUs / 1000).toFixed(1)} ms`;
  if (timeUs < 100_000_000) return `${(timeUs / 1_000_000).toFixed(3)} s`;
  return `${(timeUs / 1_000_000).toFixed(1)} s`;
}
