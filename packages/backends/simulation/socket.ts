import type { ApiSession, SessionOpener } from "../../conductor/index.js";
import type { NodeId } from "../../network/index.js";
import type { ClientSocket } from "../backend.js";
import type { Scheduler } from "./scheduler.js";

export interface SocketHost {
  readonly scheduler: Scheduler;
  /** The test is about to send a frame. */
  sending(): void;
}

type CloseListener = (event: { code: number }) => void;

const STATE = { open: 1, closing: 2, closed: 3 };
export const CLOSE_CODE = { normal: 1000, abnormal: 1006 };

/** Joins the client to a conductor's API as a websocket would. Each frame, either way, is a step. */
export class SimulatedSocket implements ClientSocket {
  readonly OPEN = STATE.open;
  readyState = STATE.open;
  onmessage: ((event: { data: Buffer }) => void) | null = null;
  /** Called once the conductor's end is closed. */
  onHangUp?: () => void;
  readonly #closeListeners = new Set<CloseListener>();
  readonly #lanes: { requests: string; answers: string };
  #session: ApiSession | null;

  constructor(
    private readonly host: SocketHost,
    private readonly node: NodeId,
    ordinal: number,
    open: SessionOpener,
  ) {
    this.#lanes = { requests: `test>${node}:${ordinal}`, answers: `${node}>test:${ordinal}` };
    this.#session = open({
      send: (frame, isLost) => {
        if (this.#session === null) return;
        const data = Buffer.from(frame.buffer, frame.byteOffset, frame.byteLength);
        this.#answer(frame, () => this.readyState !== STATE.closed && !isLost?.() && this.onmessage?.({ data }));
      },
      close: () => this.hangUp(CLOSE_CODE.normal),
    });
  }

  send(frame: Uint8Array): void {
    if (this.readyState !== STATE.open) return;
    this.host.sending();
    this.#request(frame, () => this.#session?.receive(frame));
  }

  close(code: number = CLOSE_CODE.normal): void {
    if (this.readyState !== STATE.open) return;
    this.readyState = STATE.closing;
    this.#request(null, () => this.hangUp(code));
  }

  /** Closes the conductor's end. What it has sent already still arrives. */
  hangUp(code: number): void {
    const session = this.#session;
    if (!session) return;
    this.#session = null;
    this.onHangUp?.();
    session.closed();
    this.#answer(null, () => this.closeNow(code));
  }

  closeNow(code: number): void {
    if (this.readyState === STATE.closed) return;
    this.readyState = STATE.closed;
    for (const listener of [...this.#closeListeners]) listener({ code });
    this.#closeListeners.clear();
  }

  addEventListener(type: string, listener: CloseListener): void {
    if (type === "close") this.#closeListeners.add(listener);
  }

  removeEventListener(_type: string, listener: CloseListener): void {
    this.#closeListeners.delete(listener);
  }

  #request(frame: Uint8Array | null, run: () => void): void {
    const { node } = this;
    this.host.scheduler.add({ type: "request", lane: this.#lanes.requests, rank: "requests", node, frame, run });
  }

  #answer(frame: Uint8Array | null, run: () => void): void {
    const { node } = this;
    this.host.scheduler.add({ type: "answer", lane: this.#lanes.answers, rank: "answers", node, frame, run });
  }
}
