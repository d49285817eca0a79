import type { IncomingHttpHeaders, IncomingMessage } from "node:http";
import type { Duplex, Readable } from "node:stream";

/** Where a UI's files come from. One source serves any number of agents. */
export interface UiSource {
  /** The path of its first page. */
  readonly startPath: string;
  /** The file that changes when the UI is built again. A dev server reloads its pages by itself, and has none. */
  readonly builtFile?: string;
  /** Something that works here and would not in a launcher. */
  readonly warning?: string;
  answer(request: IncomingMessage): Promise<Answer>;
  /** Takes over a websocket's handshake, as for hot reload. */
  upgrade?(request: IncomingMessage, socket: Duplex, head: Buffer): void;
}

export interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  body: Uint8Array | Readable;
}

export function plainAnswer(status: number, text: string, headers: IncomingHttpHeaders = {}): Answer {
  const plain = { "content-type": "text/plain; charset=utf-8", "x-content-type-options": "nosniff" };
  return { status, headers: { ...plain, "cache-control": "no-store", ...headers }, body: Buffer.from(`${text}\n`) };
}
