import { decode, encode } from "@msgpack/msgpack";
import { LINK_PATH, PING, RELOAD, type LauncherSettings, type SigningAnswer } from "./link.js";

/** Has a page's calls signed by its host, which holds the agent's key. */
export class Signer {
  readonly #url: string;
  readonly #secret: string;
  readonly #waiting = new Map<number, (answer: Omit<SigningAnswer, "id">) => void>();
  #socket: Promise<WebSocket> | undefined;
  #count = 0;

  /** It connects at once, before the page's own Content-Security-Policy is in force. */
  constructor({ port, secret }: LauncherSettings) {
    this.#url = `ws://localhost:${port}${LINK_PATH}`;
    this.#secret = secret;
    this.#socket = this.#connect();
  }

  async sign({ cell_id, zome_name, fn_name, provenance, payload }: Record<string, unknown>): Promise<unknown> {
    const id = ++this.#count;
    const frame = encode({ id, call: { cell_id, zome_name, fn_name, provenance, payload: encode(payload) } });
    const answering = new Promise<Omit<SigningAnswer, "id">>((resolve) => this.#waiting.set(id, resolve));
    void (this.#socket ??= this.#connect()).then((socket) => socket.send(frame));
    const { signed, error } = await answering;
    this.#waiting.delete(id);
    if (signed) return signed;
    throw new Error(`Fermata cannot sign the call. ${error}`);
  }

  #connect(): Promise<WebSocket> {
    const socket = Object.assign(new WebSocket(this.#url, this.#secret), { binaryType: "arraybuffer" });
    socket.onmessage = ({ data }) => {
      if (data === PING) return socket.send(PING);
      if (data === RELOAD) return location.reload();
      const answer = decode(data) as SigningAnswer;
      this.#waiting.get(answer.id)?.(answer);
    };
    socket.onclose = ({ code }) => {
      this.#socket = undefined;
      const error =
        code === 1009
          ? "A request is larger than Holochain's limit of 16 MiB."
          : "The network that served this page has ended.";
      for (const answer of this.#waiting.values()) answer({ error });
    };
    return new Promise((resolve) => (socket.onopen = () => resolve(socket)));
  }
}
