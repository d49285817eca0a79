import type { IncomingMessage } from "node:http";
import { isLoopback } from "../../conductor/index.js";

/** Whose pages a port admits: those from loopback, but for other players' UIs, and those that are listed. */
export interface Admission {
  origins: readonly string[];
  /** The players' names, by the ports of their UIs. */
  uiPorts: ReadonlyMap<number, string>;
  /** The player whose port it is. The network's own has none. */
  owner?: string;
}

/** "null" is what a page opened from a file sends, but so can a sandboxed frame on any site. */
export function checkedOrigin(text: string): string {
  if (text === "null" || text === "*") return text;
  const origin = /^[a-z][a-z\d+.-]*:\/\/[^/\s?#]+(?=\/?$)/i.exec(text)?.[0].toLowerCase();
  if (origin) return origin;
  throw new Error(
    'Give a scheme and a host, such as https://example.org; "null" for a page opened from a file; or "*".',
  );
}

/** Why a request may not be served, or null. A program that is no browser sends no origin, or one that is no URL. */
export function refusalOf(
  { headers: { host = "", origin } }: IncomingMessage,
  { origins, uiPorts, owner }: Admission,
): string | null {
  // A site can point its own name at loopback, and would then count as the same origin.
  if (!isLoopback(`http://${host}`)) return `The host ${host} is refused. Connect to localhost or 127.0.0.1.`;
  if (origin === undefined || origins.includes("*") || origins.includes(origin)) return null;
  if (isLoopback(origin)) {
    const player = uiPorts.get(Number(new URL(origin).port));
    return player === undefined || player === owner
      ? null
      : `${player}'s UI may act only as ${player}, and is refused.`;
  }
  if (origin !== "null" && /^[\w.-]+$/.test(origin)) return null;
  return `Pages from ${origin} are refused. To admit them, start with --allow-origin ${origin}.`;
}
