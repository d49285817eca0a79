import { PassThrough, Writable } from "node:stream";
import { Channel, type Worker, type WorkerEnd } from "../backends/index.js";
import { LocalPorts } from "./local-ports.js";
import type { CodeService, HostedWorkerService, HostService } from "./services.js";

const KEPT_ERROR_CHARS = 4000;
const OUTSIDE_SIGNALS = ["SIGKILL", "SIGTERM"];

/** A worker process on a host. Its standard streams travel over the host's connection. */
export class RemoteWorker implements Worker {
  readonly channel: Channel<HostedWorkerService>;
  /** Its process id on the host would name some other process on the test's machine. */
  readonly pid = undefined;
  readonly extraService: object;
  readonly ended: Promise<void>;
  onEnd?: (end: WorkerEnd) => void;
  readonly #input = new PassThrough();
  readonly #ports: LocalPorts;
  #errorOutput = "";
  #markEnded: (() => void) | undefined;

  constructor(
    private readonly host: Channel<HostService>,
    private readonly id: number,
    private readonly hostName: string,
    code: CodeService,
  ) {
    const output = new Writable({
      write(bytes: Buffer, _encoding, done) {
        host.notify("write", id, bytes);
        done();
      },
    });
    this.channel = new Channel(this.#input, output);
    this.#ports = new LocalPorts(this.channel);
    this.extraService = { ...code, ...this.#ports.service };
    this.ended = new Promise((resolve) => (this.#markEnded = resolve));
    host
      .call("spawn", id)
      .catch((error: Error) => this.lost(new Error(`Host ${hostName} refused it. ${error.message}`)));
  }

  kill(): void {
    this.host.notify("kill", this.id);
  }

  wrote(bytes: Uint8Array): void {
    this.#input.write(bytes);
  }

  printed(text: string): void {
    this.#errorOutput = (this.#errorOutput + text).slice(-KEPT_ERROR_CHARS);
    process.stderr.write(text);
  }

  exited(signal: string | null, exitCode: number | null): void {
    const how = signal ? `was ended by ${signal}` : `exited with code ${exitCode}`;
    const description = `on host ${this.hostName} ${how}.\n${this.#errorOutput}`.trim();
    const isFault = !OUTSIDE_SIGNALS.includes(signal ?? "");
    this.#end(new Error(`The conductor's process ${description}`), { isFault, description });
  }

  /** The connection to the host has failed. `HostConnection` reports that, so the worker is not blamed. */
  lost(error: Error): void {
    this.#end(error, { isFault: false, description: `was lost. ${error.message}` });
  }

  #end(error: Error, end: WorkerEnd): void {
    if (!this.#markEnded) return;
    this.#markEnded();
    this.#markEnded = undefined;
    this.channel.close(error);
    this.#ports.close();
    this.onEnd?.(end);
  }
}
