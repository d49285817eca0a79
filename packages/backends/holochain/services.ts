import type { BackendOptions } from "../backend.js";
import { playerLog } from "../logger.js";
import { Guard } from "./guard.js";
import type { Program, ProgramOptions } from "./program.js";
import type { Release } from "./release.js";

export interface Meeting {
  release: Release;
  relayUrl: string;
  bootstrapUrl: string;
}

/** What one scenario's real conductors share. Nothing is started before the first of them. */
export class Services {
  /** Rejects when a program ends that was not told to. */
  readonly failure: Promise<never>;
  fail: (error: Error) => void = () => {};
  #Program!: typeof Program;
  #guard: Guard | undefined;
  #release: Promise<Release> | undefined;
  #shared: Promise<string> | undefined;
  #isClosed = false;
  readonly #servers: Program[] = [];

  constructor(private readonly options: BackendOptions) {
    this.failure = new Promise((_, reject) => (this.fail = reject));
    this.failure.catch(() => {});
  }

  get guard(): Guard {
    if (this.#isClosed) throw new Error("The scenario has ended, so it cannot start a conductor.");
    return (this.#guard ??= new Guard());
  }

  /** For one conductor. Without discovery each has a bootstrap server to itself, and only the relay is shared. */
  async meeting(): Promise<Meeting> {
    // Only this backend needs execa, so other scenarios do not wait for it to load.
    const { installedRelease, Program } = await import("./program.js");
    this.#Program = Program;
    const release = await (this.#release ??= installedRelease());
    const relayUrl = await (this.#shared ??= this.#startServer());
    return { release, relayUrl, bootstrapUrl: this.options.discovery ? relayUrl : await this.#startServer() };
  }

  /** Call only after `meeting`. */
  launch(name: string, args: string[], options: ProgramOptions): Program {
    const { guard } = this;
    const program = new this.#Program(name, args, options);
    if (program.pid !== undefined) void program.ended.then(guard.watchProcess(program.pid));
    return program;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all(this.#servers.map((server) => server.end("SIGKILL")));
    await this.#guard?.close();
  }

  async #startServer(): Promise<string> {
    const log = playerLog("bootstrap", this.options.logLevel);
    const server = this.launch("kitsune2-bootstrap-srv", ["--listen", "127.0.0.1:0"], {
      env: { RUST_LOG: "warn" },
      log,
    });
    this.#servers.push(server);
    const [, address] = await server.printed(/#kitsune2_bootstrap_srv#listening#([^#]+)#/);
    void server.ended.then((error) => this.#isClosed || this.fail(error));
    return `http://${address}`;
  }
}
