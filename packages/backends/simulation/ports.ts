import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { errorMonitor, type EventEmitter } from "node:events";
import type { SessionOpener } from "../../conductor/index.js";
import type { NodeId } from "../../network/index.js";
import type { Backend, Node } from "../backend.js";
import { UnsupportedError } from "../unsupported.js";
import { currentScope, type Patch } from "./scope.js";

const FIRST_PORT = 49_152;
const PORT_COUNT = 16_384;
const LOOPBACK_HOST = /^(localhost|127\.0\.0\.1|\[?::1\]?)$/;

/** Gives null to refuse the origin. */
type Accept = (origin: string | undefined) => SessionOpener | null;

const tables = new Set<Ports>();

/** One simulation's ports. They are numbered as one machine's would be, but none is really open. */
export class Ports {
  /** A port that is closed stays here without `accept`, so that connecting to it is refused and goes nowhere else. */
  readonly #ports = new Map<number, { node: NodeId; accept?: Accept }>();
  #givenCount = 0;

  constructor(readonly backend: Pick<Backend, "clock" | "nodes">) {
    tables.add(this);
  }

  /** Port 0 asks for a free one. */
  listen(node: NodeId, wanted: number, accept: Accept): number {
    if (this.#ports.get(wanted)?.accept) throw new Error(`Port ${wanted} is in use. Ask for port 0 to get a free one.`);
    const port = wanted || this.#freePort();
    this.#ports.set(port, { node, accept });
    return port;
  }

  /** Closes one of the node's ports, or all. */
  stopListening(node: NodeId, only?: number): void {
    for (const [port, entry] of this.#ports) if (entry.node === node && port === (only ?? port)) delete entry.accept;
  }

  open(node: NodeId, port: number, origin: string | undefined): SessionOpener {
    const entry = this.#ports.get(port);
    if (entry?.node !== node || !entry.accept) throw new Error(`${node} has no interface on port ${port}.`);
    const opener = entry.accept(origin);
    if (opener) return opener;
    throw new Error(`Unexpected server response: 400. Port ${port} of ${node} does not allow the origin ${origin}.`);
  }

  nodeAt(port: number): Node | undefined {
    const owner = this.#ports.get(port)?.node;
    return this.backend.nodes.find(({ id }) => id === owner);
  }

  close(): void {
    tables.delete(this);
  }

  /** Simulations that run side by side avoid each other's numbers, so that a URL names one conductor. */
  #freePort(): number {
    for (let tried = 0; tried < PORT_COUNT; tried++) {
      const port = FIRST_PORT + (this.#givenCount++ % PORT_COUNT);
      const isTaken = (table: Ports): boolean =>
        table === this ? this.#ports.get(port)?.accept !== undefined : table.#ports.has(port);
      if (![...tables].some(isTaken)) return port;
    }
    throw new Error(`All ${PORT_COUNT} simulated ports are in use. Clean up the scenarios that have ended.`);
  }
}

/** The conductor that a simulated scenario means by this address. Other code means a real port by it. */
export function simulatedNodeAt(host: string, port: number): Node | undefined {
  const scope = currentScope();
  if (!scope || !LOOPBACK_HOST.test(host)) return undefined;
  const own = [...tables].filter(({ backend }) => backend.clock === scope.clock);
  return [...own, ...tables].map((table) => table.nodeAt(port)).find(Boolean);
}

/** A real socket to a simulated port is refused by the system, which knows nothing of the cause. This adds it. */
export const explainRefusedSockets: Patch = () => {
  const watch = (message: unknown): void => void (message as { socket: EventEmitter }).socket.on(errorMonitor, explain);
  subscribe("net.client.socket", watch);
  return () => void unsubscribe("net.client.socket", watch);
};

/** For "localhost", Node tries each address and gives an error that holds one for each. */
function explain(error: Error & { errors?: Error[] }): void {
  const { address = "", port = 0 } = (error.errors?.at(-1) ?? error) as { address?: string; port?: number };
  const node = simulatedNodeAt(address, port);
  if (!node) return;
  const what = `take a real socket at port ${port} of ${node.id}, only one that the scenario's own @holochain/client connects`;
  error.message = `${error.message}\n${new UnsupportedError("simulation", what, "processes").message}`.trim();
}
