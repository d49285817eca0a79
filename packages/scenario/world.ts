import { randomUUID } from "node:crypto";
import { inspect } from "node:util";
import { refuseInConductorProcess } from "../library/index.js";
import type { Backend, Node } from "../backends/index.js";
import { LOCAL_HOST } from "../remote/index.js";
import { BACKEND_FACTORIES } from "./backend-factories.js";
import type { Conductor } from "./conductor.js";
import { settingsOf, type ScenarioOptions, type Settings } from "./options.js";
import { Tracing } from "./tracing/index.js";

const NAMES =
  "alice bob carol dave erin frank grace heidi ivan judy ken lena mia nick olivia peggy quinn rupert sybil trent uma victor wendy xavier yara zoe".split(
    " ",
  );

/** By the URL of their signalling server, which is how Tryorama's functions say which network they mean. */
const worlds = new Map<string, World>();

/** The conductors that can reach each other: a scenario's, or those made with the same signalling server. */
export class World {
  readonly settings: Settings;
  readonly backend: Backend;
  readonly tracing: Tracing;
  readonly conductors: Conductor[] = [];
  /** Whether `cleanAllConductors` may delete it once none of its conductors runs. */
  isDisposable = false;
  /** How many of its conductors are starting. */
  startingCount = 0;
  readonly #names = new Set<string>();
  readonly #closeListeners: (() => void)[] = [];
  #isClosed = false;

  constructor(
    options?: ScenarioOptions,
    readonly url: URL = newServerUrl(),
  ) {
    refuseInConductorProcess();
    this.settings = settingsOf(options);
    this.backend = BACKEND_FACTORIES[this.settings.backend](this.settings.backendOptions);
    this.tracing = new Tracing(this.backend, this.settings.trace);
    worlds.set(url.href, this);
  }

  static at(url: URL): World {
    return worlds.get(url.href) ?? Object.assign(new World(undefined, url), { isDisposable: true });
  }

  static all(): World[] {
    return [...worlds.values()];
  }

  get isClosed(): boolean {
    return this.#isClosed;
  }

  get isIdle(): boolean {
    return this.startingCount === 0 && !this.backend.nodes.some((node) => node.isRunning);
  }

  addNode(label: string | undefined, host?: string): Node {
    this.assertOpen();
    const { hosts = [LOCAL_HOST] } = this.backend;
    if (host !== undefined && !hosts.includes(host))
      throw new TypeError(
        `There is no host ${inspect(host)} in the option \`hosts\`. Choose from: ${hosts.join(", ")}.`,
      );
    const count = this.#names.size;
    const base = label || (NAMES[count] ?? `player-${count + 1}`);
    let name = base;
    for (let copy = 2; this.#names.has(name); copy++) name = `${base}-${copy}`;
    this.#names.add(name);
    return this.backend.addNode(name, this.settings.node, host);
  }

  /** In the form of a UUID, and from the backend's random source. */
  newId(): string {
    const hex = Buffer.from(this.backend.randomBytes(16)).toString("hex");
    return hex.replace(/(.{8})(.{4}).(.{3}).(.{3})/, "$1-$2-4$3-8$4-");
  }

  assertOpen(): void {
    if (this.#isClosed) throw new Error("The scenario has ended. Is an `await` missing inside it?");
  }

  onClose(listener: () => void): void {
    this.#closeListeners.push(listener);
  }

  /** From here on nothing new can start. */
  beginClosing(): void {
    this.#isClosed = true;
    for (const listener of this.#closeListeners.splice(0)) listener();
  }

  async close(keepFiles: boolean): Promise<void> {
    this.beginClosing();
    this.isDisposable = true;
    // Files that are kept are for `cleanAllConductors` to find.
    if (!keepFiles || this.backend.clock.isVirtual) worlds.delete(this.url.href);
    await this.backend.close({ keepFiles });
  }
}

/** Names a network. Nothing listens there, and nothing connects to it. */
export function newServerUrl(): URL {
  return new URL(`ws://fermata.invalid/${randomUUID()}`);
}
