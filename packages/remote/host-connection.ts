import { Channel, type Worker } from "../backends/index.js";
import { digestOf } from "./digest.js";
import type { Tunnel } from "./tunnel.js";
import { LOCAL_HOST, type HostAddress } from "./options.js";
import { RemoteWorker } from "./remote-worker.js";
import { serveTunnel } from "./serve-tunnel.js";
import {
  BEAT_MS,
  uploadRefusal,
  type ClientService,
  type CodeService,
  type HostFacts,
  type HostService,
} from "./services.js";
import { localTunnel, sshTunnel } from "./shell-tunnel.js";

// Taken at once, since a test may put the globals on a virtual clock.
const { setInterval, clearInterval } = globalThis;

/** One scenario's connection to one host, and the workers that it runs there. */
export class HostConnection {
  readonly #workers = new Map<number, RemoteWorker>();
  readonly #uploads = new Map<string, Promise<void>>();
  #tunnel: Tunnel | undefined;
  #channel: Channel<HostService> | undefined;
  #facts: HostFacts | undefined;
  #failure: Error | undefined;
  #beating: NodeJS.Timeout | undefined;
  #silentMs = 0;
  #workerCount = 0;
  #isFinishing = false;
  #refuse: (error: Error) => void = () => {};

  constructor(
    readonly address: HostAddress,
    private readonly timeoutMs: number,
    private readonly onLost: (error: Error) => void,
  ) {}

  get runsScripts(): boolean {
    return !this.address.url?.protocol.startsWith("ws");
  }

  open(peerAddress = this.address.url?.searchParams.get("peer")): Promise<HostFacts> {
    return new Promise((resolve, reject) => {
      if (this.#failure) throw this.#failure;
      this.#refuse = reject;
      this.#connect(peerAddress ?? null).then(resolve, (error: Error) => this.#lose(error.message));
    });
  }

  /** Fails unless conductors on that host could connect to those on this one. */
  async checkReachFrom(other: HostConnection): Promise<void> {
    const { name } = this.address;
    const { peerAddress } = this.#facts!;
    const fix = this.runsScripts ? "add ?peer=<address> to its URL" : "start it with --peer-address";
    const port = await this.#openChannel().call("beginCheck");
    try {
      await other.#openChannel().call("reach", peerAddress, port, this.timeoutMs);
    } catch (error) {
      const fact = `Host ${other.address.name} cannot reach host ${name} at ${peerAddress}: ${(error as Error).message}.`;
      const advice = `Allow TCP between the hosts on ports above 1023. If others know ${name} by another address, ${fix}.`;
      throw other.#failure ?? this.#failure ?? hostError(`${fact} ${advice}`);
    }
    this.#openChannel().notify("endCheck");
  }

  spawn(code: CodeService): Worker {
    const channel = this.#openChannel();
    const id = ++this.#workerCount;
    const worker = new RemoteWorker(channel, id, this.address.name, code);
    this.#workers.set(id, worker);
    this.#tunnel?.setKeepsAlive(true);
    void worker.ended.then(() => {
      this.#workers.delete(id);
      this.restIfIdle();
    });
    return worker;
  }

  /** A scenario that is shut down and never cleaned up must not keep the test's process alive. */
  restIfIdle(): void {
    if (this.#workers.size === 0 && !this.#isFinishing && !this.#failure) this.#tunnel?.setKeepsAlive(false);
  }

  /** Sends it unless the host has it. Resolves to its digest. */
  async place(bytes: Uint8Array): Promise<string> {
    const digest = digestOf(bytes);
    if (!this.#uploads.has(digest)) this.#uploads.set(digest, this.#upload(digest, bytes));
    await this.#uploads.get(digest)?.catch((error: Error) => {
      throw new Error(`Cannot send code to host ${this.address.name}. ${error.message}`);
    });
    return digest;
  }

  /** Resolves when the scenario has left nothing on the host, or the host is lost. */
  async close(): Promise<void> {
    this.#isFinishing = true;
    if (!this.#failure) this.#tunnel?.setKeepsAlive(true);
    if (this.#facts) await this.#channel?.call("finish").catch(() => {});
    this.#lose("The scenario has ended.");
  }

  async #connect(peerAddress: string | null): Promise<HostFacts> {
    const { url } = this.address;
    const tunnel = (this.#tunnel = !url ? localTunnel() : url.protocol === "ssh:" ? sshTunnel(url) : serveTunnel(url));
    void tunnel.ended.then((cause) => this.#lose(cause));
    this.#beating = setInterval(() => this.#beat(), BEAT_MS).unref();
    const { input, output } = await tunnel.opened;
    this.#channel = new Channel(input, output);
    this.#channel.service = this.#service();
    input.on("data", () => (this.#silentMs = 0)).on("error", (error) => this.#lose(`${error.message}.`));
    input.resume();
    return (this.#facts = await this.#channel.call("greet", peerAddress));
  }

  #service(): ClientService {
    return {
      wrote: (id, bytes) => this.#workers.get(id)?.wrote(bytes),
      printed: (id, text) => this.#workers.get(id)?.printed(text),
      ended: (id, signal, exitCode) => this.#workers.get(id)?.exited(signal, exitCode),
      beat: () => {},
    };
  }

  async #upload(digest: string, bytes: Uint8Array): Promise<void> {
    const maxBytes = this.#facts?.maxUploadBytes ?? Infinity;
    if (bytes.length > maxBytes) throw new Error(uploadRefusal(bytes.length, maxBytes));
    const channel = this.#openChannel();
    if (!(await channel.call("findCode", digest))) await channel.call("addCode", bytes);
  }

  /** Counts beats and not time, so that a pause of this process is not held against the host. */
  #beat(): void {
    this.#channel?.notify("beat");
    if ((this.#silentMs += BEAT_MS) > this.timeoutMs)
      this.#lose(`It has not answered for ${this.timeoutMs} ms (the option hostTimeoutMs).`);
  }

  #openChannel(): Channel<HostService> {
    if (this.#failure) throw this.#failure;
    return this.#channel!;
  }

  #lose(cause: string): void {
    if (this.#failure) return;
    const { name, url } = this.address;
    const place = url?.href.replace(/\/$/, "") ?? LOCAL_HOST;
    const host = place === name ? name : `${name} (${place})`;
    const failure = hostError(this.#facts ? `Lost host ${host}. ${cause}` : `Cannot use host ${host}. ${cause}`);
    this.#failure = failure;
    clearInterval(this.#beating);
    this.#refuse(failure);
    if (this.#facts && !this.#isFinishing) this.onLost(failure);
    this.#channel?.close(failure);
    for (const worker of this.#workers.values()) worker.lost(failure);
    this.#tunnel?.close();
  }
}

function hostError(message: string): Error {
  return Object.assign(new Error(message), { name: "HostError" });
}
