import { randomFillSync } from "node:crypto";
import { join } from "node:path";
import { type Environment, type Library, ConductorCore, usualAnswer } from "../../../conductor/index.js";
import { recorderFor } from "../../../coverage/index.js";
import type { Message } from "../../../network/index.js";
import { EventLog, realTimeUs } from "../../../trace/index.js";
import { isLogged } from "../../logger.js";
import { RealClock } from "../../real-clock.js";
import type { Channel } from "../channel.js";
import { Gate } from "../gate.js";
import type { HubService, Launch, Probe } from "../services.js";
import { ApiPorts } from "./api-ports.js";
import { ChangeNotices } from "./change-notices.js";
import { FileStore } from "./file-store.js";
import { hubLibrary } from "./hub-library.js";
import type { PeerAddress } from "./peer-links.js";
import { Post } from "./post.js";

/** What differs for a worker that is not on the test's machine. */
export interface Surroundings {
  library?: Library;
  apiPorts?(outgoing: Gate): Pick<ApiPorts, "listen" | "close">;
  peerAddress?: PeerAddress;
}

const LOG_BATCH_MS = 100;
/** On the real clock, the busier the machine, the more rounds of gossip would fall within one spell of publishing. */
const GOSSIP_PATIENCE = 10;

/** One run of one conductor, from its start to its stop. */
export class RunningConductor {
  readonly post: Post;
  /** Resolves to the port of the Admin API. */
  readonly started: Promise<number>;
  readonly #clock = new RealClock();
  /** Holds the API's answers back until all peers know of a new agent, so that a test can address it at once. */
  readonly #announced = new Gate();
  readonly #ports: Pick<ApiPorts, "listen" | "close">;
  readonly #store: FileStore;
  readonly #notices: ChangeNotices;
  readonly #log: EventLog | undefined;
  #conductor: ConductorCore | undefined;
  #backlog: ((conductor: ConductorCore) => void)[] = [];
  #clockOffsetMs: number;
  #isOver = false;

  constructor(
    private readonly launch: Launch,
    private readonly hub: Channel<HubService>,
    private readonly surroundings: Surroundings = {},
  ) {
    this.#ports = surroundings.apiPorts?.(this.#announced) ?? new ApiPorts(this.#announced);
    this.#clockOffsetMs = launch.clockOffsetMs;
    this.#notices = new ChangeNotices(launch.isWatched, () => this.#isOver || hub.notify("changed"));
    this.#store = new FileStore(join(launch.directory, "store"), ({ message }) => hub.notify("fail", message));
    if (launch.isLogged)
      this.#log = new EventLog(realTimeUs, () => this.#clock.setTimer(LOG_BATCH_MS, "pause", () => this.flushLog()));
    this.post = new Post(launch, this.#log, {
      route: (message) => hub.notify("route", message),
      receive: (message) => this.tell((conductor) => this.#receive(conductor, message)),
      undeliverable: (message) => this.tell((conductor) => conductor.undeliverable(message)),
      failed: (reason) => hub.notify("fail", reason),
      changed: () => this.#notices.changed(),
    });
    this.tell((conductor) => conductor.updatePeers(launch.peers));
    this.started = this.#start();
  }

  async stop(): Promise<void> {
    await this.started;
    this.#conductor?.stop();
    this.#isOver = true;
    this.flushLog();
    this.#clock.close();
    this.#store.close();
    this.#ports.close();
    this.post.close();
  }

  /** What arrives while the conductor is starting waits for it. */
  tell(action: (conductor: ConductorCore) => void): void {
    if (this.#isOver) return;
    if (this.#conductor) action(this.#conductor);
    else this.#backlog.push(action);
  }

  ask<Answer>(question: (conductor: ConductorCore) => Answer): Answer {
    if (!this.#conductor) throw new Error("The conductor is still starting.");
    return question(this.#conductor);
  }

  probe(): Probe {
    return { status: this.ask((conductor) => conductor.status()), ...this.post.tallies() };
  }

  isIdle(ownSockets: number): boolean {
    const hasVisitors = !(this.#ports instanceof ApiPorts) || this.#ports.clientCount > ownSockets;
    const hasPlans = ["schedule", "timeout", "call"].some((purpose) => this.#clock.hasTimerFor(purpose));
    return !hasVisitors && !hasPlans && !this.probe().status.isBusy;
  }

  watch(isOn: boolean): void {
    this.#notices.isWatched = isOn;
    this.post.watch(isOn);
    // A change between the watcher's first look and this request would otherwise never be reported.
    this.#notices.changed();
  }

  setClockOffset(offsetMs: number): void {
    this.#clockOffsetMs = offsetMs;
  }

  flushLog(): void {
    const batch = this.#log?.drain();
    if (batch) this.hub.notify("events", batch);
  }

  async #start(): Promise<number> {
    this.#log?.record(this.launch.config.node, { type: "node-up" });
    this.hub.notify("listening", await this.post.listen(this.surroundings.peerAddress));
    const conductor = await ConductorCore.start(this.#environment(), {
      ...this.launch.config,
      gossipPatience: GOSSIP_PATIENCE,
    });
    this.#conductor = conductor;
    for (const action of this.#backlog.splice(0)) action(conductor);
    return conductor.api.listenAdmin(0, this.launch.adminOrigins);
  }

  #environment(): Environment {
    const { hub, launch } = this;
    const whileAlive = (run: () => void) => (): void => void (this.#isOver || run());
    return {
      clock: {
        nowUs: () => this.#clock.nowUs() + Math.round(this.#clockOffsetMs * 1000),
        setTimer: (delayMs, purpose, run) => (this.#isOver ? () => {} : this.#clock.setTimer(delayMs, purpose, run)),
      },
      randomBytes: (length) => randomFillSync(new Uint8Array(length)),
      chance: usualAnswer,
      defer: (task) => this.#notices.defer(whileAlive(() => task.run())),
      send: (message) => this.#isOver || this.post.send(message),
      announce: (peer) => this.#isOver || this.#announced.closeUntil(hub.call("announce", peer)),
      store: this.#store,
      library:
        this.surroundings.library ?? hubLibrary(hub, launch.workingDirectory, launch.coverage ? "lines" : undefined),
      coverage: launch.coverage ? recorderFor(launch.coverage, "at once") : undefined,
      interfaces: {
        listen: (port, accept) => this.#ports.listen(port, accept),
        peerUrl: (node) => this.post.urlOf(node),
        bytesExchanged: (node) => this.post.bytesExchanged(node),
      },
      log: (level, message, source) =>
        !this.#isOver && isLogged(level, source, launch) && hub.notify("log", level, message, source),
      record: this.#log?.recorderFor(launch.config.node),
      statusChanged: () => this.#notices.changed(),
    };
  }

  #receive(conductor: ConductorCore, message: Message): void {
    try {
      conductor.receive(message);
    } catch (error) {
      this.hub.notify(
        "fail",
        `it cannot act on a ${message.body.type} from ${message.from}: ${(error as Error).stack}`,
      );
    }
  }
}
