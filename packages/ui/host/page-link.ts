import * as v from "valibot";
import type { WebSocket } from "ws";
import { pack, unpack } from "../../protocol/index.js";
import { bytes, count, object, orNull, parse, text } from "../../schema/index.js";
import { PING, RELOAD, type SigningAnswer } from "../launcher/link.js";
import type { UiAgent } from "./agent.js";
import type { OpenCalls } from "./open-calls.js";

/** A page that shows a dialog, or has stopped at a breakpoint, answers nothing. */
const PING_TIMEOUT_MS = 5000;

const signingRequest = object({ id: count, call: v.unknown() });
const pageCall = object({
  cell_id: v.strictTuple([bytes, bytes], "a DNA hash and an agent key"),
  zome_name: text,
  fn_name: text,
  provenance: orNull(bytes),
  payload: bytes,
});

/** The socket to the launcher's script in one open page, over which that page has its calls signed. */
export class PageLink {
  readonly #pings: (() => void)[] = [];

  constructor(
    private readonly socket: WebSocket,
    private readonly agent: UiAgent,
    private readonly calls: OpenCalls,
  ) {
    socket.on("message", (frame: Buffer, isBinary) => {
      if (isBinary) this.#sign(frame).catch(() => socket.terminate());
      else this.#pings.shift()?.();
    });
    socket.on("close", () => this.#pings.splice(0).forEach((resolve) => resolve()));
  }

  reload(): void {
    this.socket.send(RELOAD);
  }

  /** The page's script answers, behind every call that it has been given. A websocket's own ping would overtake those. */
  ping(): Promise<void> {
    return new Promise((resolve) => {
      setTimeout(resolve, PING_TIMEOUT_MS).unref();
      this.#pings.push(resolve);
      this.socket.send(PING);
    });
  }

  async #sign(frame: Buffer): Promise<void> {
    const { id, call: given } = v.parse(signingRequest, unpack(frame));
    const answer = (content: SigningAnswer): void => this.socket.send(pack(content));
    const end = this.calls.begin(String(Object(given).fn_name));
    try {
      const call = parse(pageCall, given, ({ place, complaint }) => new Error(`The call's ${place} ${complaint}.`));
      const signed = await this.agent.sign(call);
      this.calls.signed(signed.signature, end);
      answer({ id, signed });
    } catch (error) {
      end();
      answer({ id, error: (error as Error).message });
    }
  }
}
