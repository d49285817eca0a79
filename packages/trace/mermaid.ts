import type { Run, TraceEvent } from "./format.js";
import { clipped, counted, printable } from "./wording.js";

/** Mermaid refuses a text of more than 50,000 characters, and few would read that far. */
const MAX_MERMAID_EVENTS = 200;
const MAX_CHARACTERS = 45_000;

/** A sequence diagram of the given events, or of the last of them that fit. */
export function mermaidOf(run: Run, indices: readonly number[]): string {
  const everyone = run.lanes.length > 1 ? `p0,p${run.lanes.length - 1}` : "p0";
  const participants = run.lanes.map(({ name }, lane) => `participant p${lane} as ${escaped(name, 40)}`);
  const drawn = indices.map((index) => run.events[index]).filter(({ kind }) => kind !== "send");
  const lines: string[] = [];
  let kept = 0;
  let length = participants.join("\n  ").length;
  for (const event of drawn.slice(-MAX_MERMAID_EVENTS).reverse()) {
    const own = linesOf(event, everyone);
    length += own.join("\n  ").length + 3;
    if (length > MAX_CHARACTERS) break;
    lines.unshift(...own);
    kept++;
  }
  if (kept < drawn.length)
    lines.unshift(`Note over ${everyone}: ${counted(drawn.length - kept, "earlier event")} left out`);
  return `${["sequenceDiagram", ...(participants.length > 0 ? participants : ["participant p0 as test"]), ...lines].join("\n  ")}\n`;
}

function linesOf(event: TraceEvent, everyone: string): string[] {
  const { kind, lane, peer, notice } = event;
  const place = lane === undefined ? everyone : `p${lane}`;
  const text = escaped(kind === "failure" ? `FAILS: ${event.text}` : event.text.replace(/^receives /, ""), 70);
  const isStopped = kind === "hold" || kind === "drop" || kind === "bounce";
  const line =
    kind === "deliver" && peer !== undefined
      ? `p${peer}->>${place}: ${text}`
      : isStopped && peer !== undefined
        ? `${place}--xp${peer}: ${text}`
        : `Note over ${place}: ${text}`;
  if (kind === "failure") return ["rect rgba(220, 38, 38, 0.2)", line, "end"];
  if (!notice) return [line];
  return ["rect rgba(245, 158, 11, 0.2)", line, `Note over ${everyone}: race: ${escaped(notice.text, 160)}`, "end"];
}

/** Whatever Mermaid or HTML could read as syntax becomes a character code. */
function escaped(text: string, maxLength: number): string {
  const shown = clipped(printable(text), maxLength).trim() || "?";
  return shown.replace(/[^\p{L}\p{N} .,'()/…?!=_-]/gu, (character) => `#${character.codePointAt(0)};`);
}
