import { mkdtempSync } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { NodeId } from "../../network/index.js";
import type { BackendOptions, ClientSocket, Node, NodeSettings } from "../backend.js";
import type { Control } from "../control.js";
import { playerLog } from "../logger.js";
import { openSocket } from "../open-socket.js";
import { UnsupportedError } from "../unsupported.js";
import { withNewerGrant } from "./older-grants.js";
import type { Program } from "./program.js";
import type { Meeting, Services } from "./services.js";

/** The keystore's passphrase need be no secret: its keys are made for one test and deleted after it. */
const PASSPHRASE = "fermata\n";
const START_ATTEMPTS = 3;

/** One real conductor, with its keystore in the same process. */
export class HolochainNode implements Node {
  /** Further top-level fields for its configuration file, read at each start. */
  furtherConfig: object = {};
  #folder: { path: string; unwatch(): void } | undefined;
  #meeting: Meeting | undefined;
  #program: Program | undefined;
  #isClosed = false;

  constructor(
    readonly id: NodeId,
    public settings: NodeSettings,
    private readonly services: Services,
    private readonly options: BackendOptions,
  ) {
    checkSettings(settings);
  }

  get isRunning(): boolean {
    return this.#program !== undefined;
  }

  get pid(): number | undefined {
    return this.#program?.pid;
  }

  /** On a busy machine Holochain's keystore gives up on its own start, which takes seconds of hashing. */
  async start(): Promise<number> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.#launch();
      } catch (error) {
        if (attempt === START_ATTEMPTS || !/Failed to spawn Lair keystore.*TimedOut/.test(String(error))) throw error;
      }
    }
  }

  async #launch(): Promise<number> {
    checkSettings(this.settings);
    // Other backends need not wait for the YAML library to load.
    const { conductorConfig, writeConfig } = await import("./config.js");
    this.#meeting ??= await this.services.meeting(this.settings.bootstrapServer);
    if (this.#isClosed) throw new Error(`The scenario ended while ${this.id} was starting.`);
    const config = conductorConfig(this.directory(), this.settings, this.#meeting);
    const configPath = writeConfig(this.directory(), { ...config, ...this.furtherConfig });

    const log = playerLog(this.id, this.options);
    const program = this.services.launch("holochain", ["--piped", "-c", configPath], {
      input: PASSPHRASE,
      env: {},
      log,
    });
    this.#program = program;
    const ready = Promise.all([program.printed(/###ADMIN_PORT:(\d+)###/), program.printed(/^Conductor ready/)]);
    void program.ended.then((error) => {
      if (this.#program !== program) return;
      this.#program = undefined;
      void ready.then(
        () => this.services.fail(new Error(`The conductor of ${this.id} is gone: ${error.message}`)),
        () => {},
      );
    });
    const [[, port]] = await ready;
    return Number(port);
  }

  stop(): Promise<void> {
    return this.#end("SIGTERM");
  }

  crash(): Promise<void> {
    return this.#end("SIGKILL");
  }

  async connect(port: number, origin?: string): Promise<ClientSocket> {
    const socket: ClientSocket = await openSocket(port, origin);
    if (this.#meeting?.release.line === "0.7.1") {
      const send = socket.send.bind(socket);
      socket.send = (frame) => send(withNewerGrant(frame));
    }
    return socket;
  }

  control: Control = async (name: string, ..._args: unknown[]): Promise<never> => {
    throw new UnsupportedError("holochain", `reach inside a conductor (${name})`, "processes");
  };

  async setClockOffset(): Promise<void> {
    throw new UnsupportedError("holochain", "skew a conductor's clock", "processes");
  }

  directory(): string {
    if (this.#folder === undefined) {
      const { guard } = this.services;
      // Short, because the keystore's socket lies inside and such a path has at most about 100 characters.
      const path = mkdtempSync(join(tmpdir(), "fermata-"));
      this.#folder = { path, unwatch: guard.watchFolder(path) };
    }
    return this.#folder.path;
  }

  async close(keepFiles: boolean): Promise<void> {
    this.#isClosed = true;
    await this.#end(keepFiles ? "SIGTERM" : "SIGKILL");
    if (this.#folder && !keepFiles) await rm(this.#folder.path, { recursive: true, force: true, maxRetries: 5 });
    this.#folder?.unwatch();
  }

  async #end(signal: "SIGTERM" | "SIGKILL"): Promise<void> {
    const program = this.#program;
    this.#program = undefined;
    await program?.end(signal);
  }
}

function checkSettings({ arcs, publish, gossip }: NodeSettings): void {
  if (typeof arcs === "object") throw new UnsupportedError("holochain", "shard the DHT", "processes");
  if (!publish || !gossip) throw new UnsupportedError("holochain", "turn off publishing or gossip", "processes");
}
