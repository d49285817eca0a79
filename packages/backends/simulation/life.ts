import { usualAnswer, type Change, type Coverage, type Environment, type Library } from "../../conductor/index.js";
import type { NodeId } from "../../network/index.js";
import type { LogLevel } from "../../protocol/index.js";
import type { EventLog } from "../../trace/index.js";
import type { Dice } from "./dice.js";
import type { Discovery } from "./discovery.js";
import type { Ports } from "./ports.js";
import { Random } from "./random.js";
import { SimulatedSocket, type SocketHost } from "./socket.js";
import type { Transport } from "./transport.js";

/** What a simulation lends to its nodes. */
export interface Facilities extends SocketHost {
  readonly seed: number;
  readonly transport: Transport;
  readonly library: Library;
  readonly log?: EventLog;
  readonly coverage?: Coverage;
  readonly discovery: Discovery;
  readonly ports: Ports;
  readonly dice: Dice;
  skip(delayMs: number): boolean;
  print(node: NodeId, level: LogLevel, message: string, source?: "zome"): void;
  changed(): void;
}

/** What survives a stop or a crash. No change is ever altered, so a copy of the array is a fork of the node. */
export interface NodeMemory {
  lives: number;
  clockOffsetMs: number;
  changes: Change[];
}

/** A conductor's environment from one start to the next stop or crash. After that, what it does has no effect. */
export class Life {
  readonly env: Environment;
  /** While set, nothing is left to chance. */
  isSteady = false;
  readonly #sockets = new Set<SimulatedSocket>();
  readonly #timers = new Set<() => void>();
  #unflushed: Change[] = [];
  #connections = 0;
  #isOver = false;

  constructor(
    private readonly facilities: Facilities,
    private readonly node: NodeId,
    private readonly memory: NodeMemory,
  ) {
    const { scheduler, transport } = facilities;
    const random = new Random(facilities.seed, `node ${node} ${memory.lives}`);
    const record = facilities.log?.recorderFor(node);
    this.env = {
      clock: {
        // Each reading takes a microsecond, so that no two actions share a timestamp and a zome can wait in a loop.
        nowUs: () => ++scheduler.nowUs + Math.round(memory.clockOffsetMs * 1000),
        setTimer: (delayMs, purpose, run) => {
          if (this.#isOver) return () => {};
          const cancel = scheduler.setTimer(delayMs, purpose, node, () => {
            this.#timers.delete(cancel);
            run();
          });
          this.#timers.add(cancel);
          return () => void (this.#timers.delete(cancel) && cancel());
        },
        skip: (delayMs) => facilities.skip(delayMs),
      },
      randomBytes: (length) => random.bytes(length),
      chance: (name) => (this.isSteady ? usualAnswer(name) : facilities.dice.draw(node, name)),
      defer: (task) => {
        const run = (): void => void (this.#isOver || task.run());
        const rank = task.kind === "call" ? "calls" : "data";
        if (!this.#isOver)
          scheduler.add({ type: "task", lane: `${node}:${task.kind}`, rank, node, task: task.kind, run });
      },
      send: (message) => void (this.#isOver || transport.send(message)),
      announce: (peer) => void (this.#isOver || facilities.discovery.announce(peer)),
      store: {
        load: () => memory.changes.slice(),
        append: (change) => void this.#unflushed.push(change),
        flush: () => this.flush(),
      },
      library: facilities.library,
      coverage: facilities.coverage,
      interfaces: {
        listen: (wanted, accept) => {
          if (this.#isOver) throw new Error(`${node} has stopped.`);
          const port = facilities.ports.listen(node, wanted, accept);
          return { port, close: () => void (this.#isOver || facilities.ports.stopListening(node, port)) };
        },
        peerUrl: (peer) => `ws://simulation.invalid:80/${encodeURIComponent(peer)}`,
      },
      log: (...line) => void (this.#isOver || facilities.print(node, ...line)),
      record: record && ((event) => void (this.#isOver || record(event))),
      statusChanged: () => facilities.changed(),
    };
  }

  connect(port: number, origin: string | undefined): SimulatedSocket {
    const open = this.facilities.ports.open(this.node, port, origin);
    const socket = new SimulatedSocket(this.facilities, this.node, ++this.#connections, port, open);
    socket.onHangUp = () => this.#sockets.delete(socket);
    this.#sockets.add(socket);
    return socket;
  }

  flush(): void {
    if (!this.#isOver) for (const change of this.#unflushed) this.memory.changes.push(change);
    this.#unflushed = [];
  }

  /** Returns the sockets that were open. The client hears of their closing in a later step. */
  end(): SimulatedSocket[] {
    this.#isOver = true;
    for (const cancel of this.#timers) cancel();
    this.#timers.clear();
    this.facilities.ports.stopListening(this.node);
    const sockets = [...this.#sockets];
    for (const socket of sockets) socket.hangUp();
    return sockets;
  }
}
