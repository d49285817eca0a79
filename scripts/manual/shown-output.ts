const OMISSION = "…";

/**
 * The first line of `shown` that the real output lacks at that place, or undefined if they agree. Within a line "…" stands
 * for any text, and as a line of its own for any lines.
 */
export function firstDifference(shown: string, real: string): string | undefined {
  const output = `${linesOf(real).join("\n")}\n`;
  let pattern = "^";
  for (const line of linesOf(shown)) {
    pattern += line === OMISSION ? "(?:.*\n)*?" : `${line.split(OMISSION).map(escaped).join(".*")}\n`;
    if (!new RegExp(pattern).test(output)) return line;
  }
  return new RegExp(`${pattern}$`).test(output) ? undefined : "(the end of the output)";
}

function linesOf(text: string): string[] {
  return text
    .trim()
    .split("\n")
    .map((line) => line.trimEnd());
}

function escaped(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}
