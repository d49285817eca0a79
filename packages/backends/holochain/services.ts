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
  readonly #urls = new Map<string | undefined, Promise<string>>();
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

  /** For one conductor. Each name stands for a bootstrap server of its own, and the relay is shared. */
  async meeting(bootstrapServer: string | undefined): Promise<Meeting> {
    // Only this backend needs execa, so other scenarios do not wait for it to load.
    const { installedRelease, Program } = await import("./program.js");
    this.#Program = Program;
    const release = await (this.#release ??= installedRelease());
    const relayUrl = await this.#serverNamed(undefined);
    return { release, relayUrl, bootstrapUrl: await this.#serverNamed(bootstrapServer) };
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

  #serverNamed(name: string | undefined): Promise<string> {
    if (!this.#urls.has(name)) this.#urls.set(name, this.#startServer());
    return this.#urls.get(name)!;
  }

  async #startServer(): Promise<string> {
    const log = playerLog("bootstrap", this.options);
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
