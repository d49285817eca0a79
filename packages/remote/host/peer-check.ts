import { once } from "node:events";
import { connect, createServer, type AddressInfo, type Server } from "node:net";

/** Shows, before any conductor starts, whether hosts can reach each other where their conductors will listen. */
export class PeerCheck {
  #server: Server | undefined;

  /** Resolves to the port. */
  async listen(address: string): Promise<number> {
    this.close();
    const server = (this.#server = createServer((socket) => socket.on("error", () => {}).destroy()));
    await once(server.listen(0, address), "listening");
    return (server.address() as AddressInfo).port;
  }

  /** Sends nothing. */
  async reach(host: string, port: number, timeoutMs: number): Promise<void> {
    const socket = connect({ host: String(host), port: Number(port), timeout: timeoutMs });
    socket.on("error", () => {}).once("timeout", () => socket.destroy(new Error(`no answer in ${timeoutMs} ms`)));
    await once(socket, "connect");
    socket.destroy();
  }

  close(): void {
    this.#server?.close();
    this.#server = undefined;
  }
}
