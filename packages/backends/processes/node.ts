import type { Socket } from "node:net";
import type { NodeId } from "../../network/index.js";
import type { ClientSocket, Node, NodeSettings } from "../backend.js";
import type { Control } from "../control.js";
import { readApp, keepWasm, wasmOf } from "../../library/index.js";
import { playerLog } from "../logger.js";
import { openSocket } from "../open-socket.js";
import { keepFolder, makeFolder, removeFolder } from "./folders.js";
import type { Hub } from "./hub.js";
import type { Worker } from "./local-worker.js";
import type { WorkerSource } from "./pool.js";
import type { HubService } from "./services.js";
import { watchForSilence } from "./silence.js";

/** A worker that has not stopped by then is stuck in a zome, and is killed. */
const STOP_TIMEOUT_MS = 2000;
const LAST_EVENTS_TIMEOUT_MS = 100;
const START_ATTEMPTS = 3;

/** A node that takes a worker process at each start, and gives it back when it stops. */
export class ProcessNode implements Node {
  clockOffsetMs = 0;
  #worker: Worker | undefined;
  #life = 0;
  #folder: string | undefined;
  #leaving: Promise<void> = Promise.resolve();
  #stopWatching: (() => void) | undefined;
  readonly #connections = new Set<Socket>();
  #hadRequest = false;

  constructor(
    readonly id: NodeId,
    public settings: NodeSettings,
    private readonly hub: Hub,
    private readonly workers: WorkerSource,
    private readonly onFault: (error: Error) => void,
  ) {}

  get isRunning(): boolean {
    return this.#worker !== undefined;
  }

  get pid(): number | undefined {
    return this.#worker?.pid;
  }

  start(): Promise<number> {
    return this.#start(START_ATTEMPTS);
  }

  stop(): Promise<void> {
    return this.#leave("stopped", async (worker) => {
      if (!(await this.#within(STOP_TIMEOUT_MS, worker.channel.call("stop")))) await this.#kill(worker);
    });
  }

  crash(): Promise<void> {
    return this.#leave("crashed", async (worker) => {
      if (this.hub.log) await this.#within(LAST_EVENTS_TIMEOUT_MS, worker.channel.call("flushLog"));
      await this.#kill(worker);
    });
  }

  async connect(port: number, origin?: string): Promise<ClientSocket> {
    const socket = await openSocket(port, origin, (connection) => {
      this.#connections.add(connection.once("close", () => this.#connections.delete(connection)));
    });
    const send = socket.send.bind(socket);
    socket.send = (frame) => {
      this.#hadRequest = true;
      this.hub.gate.pass(() => send(frame));
    };
    return socket;
  }

  control: Control = async (name, ...args) => {
    await this.hub.gate.opened();
    if (!this.#worker) throw new Error(`${this.id}'s conductor is not running.`);
    // msgpack would turn a missing argument into null.
    const given = args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1);
    return (await this.#worker.channel.call("control", name, given)) as never;
  };

  async setClockOffset(offsetMs: number): Promise<void> {
    this.clockOffsetMs = offsetMs;
    await this.#worker?.channel.call("setClockOffset", offsetMs);
  }

  /** Whether it will do nothing unprompted, and has had no request since this was last asked. */
  async isIdle(): Promise<boolean> {
    const isIdle = await this.#worker?.channel.call("isIdle", this.#connections.size).catch(() => false);
    const hadRequest = this.#hadRequest;
    this.#hadRequest = false;
    return isIdle !== false && !hadRequest;
  }

  setKeepsAlive(isOn: boolean): void {
    this.#worker?.setKeepsAlive?.(isOn);
    for (const connection of this.#connections) connection[isOn ? "ref" : "unref"]();
  }

  directory(): string {
    return (this.#folder ??= makeFolder());
  }

  async close(keepFiles: boolean): Promise<void> {
    await this.stop();
    if (this.#folder) (keepFiles ? keepFolder : removeFolder)(this.#folder);
  }

  /** The folder of its store, as a path on its worker's machine. */
  protected storeFolder(): string {
    return this.directory();
  }

  async #start(attemptsLeft: number): Promise<number> {
    await this.#leaving;
    if (this.#worker) throw new Error(`${this.id}'s conductor is already running.`);
    const { network: _network, bootstrapServer, adminOrigins, ...settings } = this.settings;
    const { logLevel, zomeLogLevel, isLogged, coverage } = this.hub.options;
    const directory = this.storeFolder();
    const worker = (this.#worker = this.workers.take());
    worker.channel.service = { ...this.#service(++this.#life), ...worker.extraService };
    let wasKilled = false;
    worker.onEnd = ({ isFault, description }) => {
      wasKilled = !isFault && worker.pid !== undefined;
      void this.#leave("crashed", async () => this.workers.warm(1));
      if (isFault) this.#fail(`its process ${description}`);
    };
    this.#stopWatching = this.#watch(worker);
    try {
      const adminPort = await worker.channel.call("start", {
        ...this.hub.join(this.id, worker.channel, bootstrapServer),
        config: { ...settings, node: this.id, life: this.#life },
        adminOrigins,
        directory,
        workingDirectory: process.cwd(),
        isLogged,
        logLevel,
        coverage,
        zomeLogLevel,
        clockOffsetMs: this.clockOffsetMs,
      });
      await this.hub.flush();
      if (wasKilled) throw new Error("Its process was killed.");
      this.hub.changed();
      return adminPort;
    } catch (error) {
      // An idle worker can be dead for a moment before the pool hears of it.
      if (wasKilled && attemptsLeft > 1) return this.#start(attemptsLeft - 1);
      if (this.#worker === worker) await this.crash();
      throw new Error(`${this.id}'s conductor did not start. ${(error as Error).message}`, { cause: error });
    }
  }

  /** Whatever asks a stuck worker would wait for ever: a sync, another node's start, the end of the scenario. */
  #watch(worker: Worker): (() => void) | undefined {
    const { stuckAfterMs } = this.hub.options;
    if (!stuckAfterMs) return undefined;
    const ask = (): Promise<void> => worker.channel.call("flushLog");
    return watchForSilence(ask, stuckAfterMs, () => {
      this.#fail(
        `it has not answered for ${stuckAfterMs} ms. A zome may be in an endless loop. If not, raise the option stuckAfterMs.`,
      );
      void this.crash();
    });
  }

  #fail(reason: string): void {
    this.onFault(new Error(`${this.id}'s conductor failed: ${reason}`));
  }

  #leave(how: "stopped" | "crashed", end: (worker: Worker) => Promise<void>): Promise<void> {
    const worker = this.#worker;
    if (!worker) return this.#leaving;
    this.#worker = undefined;
    worker.onEnd = undefined;
    this.#stopWatching?.();
    return (this.#leaving = end(worker).then(async () => {
      this.hub.log?.record(this.id, { type: "node-down", how });
      await this.hub.leave(this.id);
      await this.#release(worker);
    }));
  }

  /** An idle worker keeps no process alive, so it must first have answered all that it was asked. */
  async #release(worker: Worker): Promise<void> {
    if (!(await this.#within(STOP_TIMEOUT_MS, worker.channel.call("flushLog")))) return worker.kill();
    worker.channel.service = undefined;
    this.workers.release(worker);
  }

  async #kill(worker: Worker): Promise<void> {
    worker.kill();
    await worker.ended;
    this.workers.warm(1);
  }

  #within(timeoutMs: number, work: Promise<unknown>): Promise<boolean> {
    return new Promise((resolve) => {
      const cancel = this.hub.clock.setTimer(timeoutMs, "deadline", () => resolve(false));
      void work
        .then(
          () => resolve(true),
          () => resolve(false),
        )
        .finally(cancel);
    });
  }

  #service(life: number): HubService {
    const { hub } = this;
    return {
      listening: (peerUrl) => hub.locate(this.id, peerUrl),
      announce: (peer) => hub.announce(peer),
      route: (message) => hub.rules.route(message),
      readApp: (source) => readApp(source, hub.options.line),
      wasm: wasmOf,
      keepWasm,
      changed: () => hub.changed(),
      fail: (reason) => this.#fail(reason),
      log: playerLog(this.id, hub.options),
      events: (batch) => hub.log?.absorb(`${this.id}/${life}`, batch),
    };
  }
}
