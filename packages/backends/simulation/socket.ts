import { EventEmitter } from "node:events";
import type { ApiSession, SessionOpener } from "../../conductor/index.js";
import type { NodeId } from "../../network/index.js";
import { MAX_REQUEST_BYTES } from "../../platform/index.js";
import type { ClientSocket } from "../backend.js";
import type { Scheduler } from "./scheduler.js";

export interface SocketHost {
  readonly scheduler: Scheduler;
  /** The test is about to send a frame. */
  sending(): void;
}

type CloseListener = (event: { code: number }) => void;

/** A conductor drops a socket with no closing handshake, as Holochain does, which the client sees as "abnormal". */
const CLOSE_CODE = { noneGiven: 1005, abnormal: 1006, tooLarge: 1009 };

/**
 * Joins the client to a conductor's API as a websocket would. Each frame, either way, is a step. A test can reach it as
 * `appWs.client.socket`, so it has the events of a `ws` socket in all three forms: `on`, `addEventListener` and `onclose`.
 */
export class SimulatedSocket extends EventEmitter implements ClientSocket {
  readonly CONNECTING = 0;
  readonly OPEN = 1;
  readonly CLOSING = 2;
  readonly CLOSED = 3;
  readonly bufferedAmount = 0;
  readonly url: string;
  readyState: number = this.OPEN;
  onmessage: ((event: { data: Buffer }) => void) | null = null;
  onclose: CloseListener | null = null;
  /** Called once the conductor's end is closed. */
  onHangUp?: () => void;
  readonly #lanes: { requests: string; answers: string };
  #session: ApiSession | null;

  constructor(
    private readonly host: SocketHost,
    private readonly node: NodeId,
    ordinal: number,
    port: number,
    open: SessionOpener,
  ) {
    super();
    this.url = `ws://127.0.0.1:${port}/`;
    this.#lanes = { requests: `test>${node}:${ordinal}`, answers: `${node}>test:${ordinal}` };
    this.#session = open({
      send: (frame, isLost) => void (this.#session && this.#answer(frame, () => isLost?.() || this.#receive(frame))),
      close: () => this.hangUp(),
    });
  }

  send(data: Uint8Array | string): void {
    if (this.readyState !== this.OPEN) return;
    const frame = typeof data === "string" ? Buffer.from(data) : data;
    this.host.sending();
    this.#request(frame, () =>
      frame.length > MAX_REQUEST_BYTES ? this.hangUp(CLOSE_CODE.tooLarge) : this.#session?.receive(frame),
    );
  }

  ping(data: Uint8Array | string = ""): void {
    if (this.readyState === this.OPEN) queueMicrotask(() => this.emit("pong", Buffer.from(data)));
  }

  close(code: number = CLOSE_CODE.noneGiven): void {
    if (this.readyState !== this.OPEN) return;
    this.readyState = this.CLOSING;
    this.#request(null, () => this.hangUp(code));
  }

  terminate(): void {
    this.close(CLOSE_CODE.abnormal);
  }

  /** Closes the conductor's end. What it has sent already still arrives. */
  hangUp(code: number = CLOSE_CODE.abnormal): void {
    const session = this.#session;
    if (!session) return;
    this.#session = null;
    this.onHangUp?.();
    session.closed();
    this.#answer(null, () => this.closeNow(code));
  }

  closeNow(code: number = CLOSE_CODE.abnormal): void {
    if (this.readyState === this.CLOSED) return;
    this.readyState = this.CLOSED;
    const event = { type: "close", target: this, code, reason: "", wasClean: code !== CLOSE_CODE.abnormal };
    this.emit("close event", event);
    this.onclose?.(event);
    this.emit("close", code, Buffer.alloc(0));
  }

  addEventListener(type: string, listener: CloseListener, options?: { once?: boolean }): void {
    this[options?.once ? "once" : "on"](`${type} event`, listener);
  }

  removeEventListener(type: string, listener: CloseListener): void {
    this.off(`${type} event`, listener);
  }

  #receive(frame: Uint8Array): void {
    if (this.readyState === this.CLOSED) return;
    const event = { type: "message", target: this, data: Buffer.from(frame.buffer, frame.byteOffset, frame.length) };
    this.onmessage?.(event);
    this.emit("message event", event);
    this.emit("message", event.data, true);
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
