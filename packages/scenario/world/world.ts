import { inspect } from "node:util";
import type { Backend } from "../../backends/index.js";
import { refuseInConductorProcess } from "../../library/index.js";
import { uniqueHex } from "../../platform/index.js";
import { LOCAL_HOST } from "../../remote/index.js";
import { durationOf } from "../input/checks.js";
import { Conditions } from "../script/conditions.js";
import { Cues } from "../script/cues.js";
import { Moments } from "../script/moments.js";
import { mapParallel, mapSeries, type Mapper } from "../script/order.js";
import { Tracing } from "../tracing/index.js";
import { BACKEND_FACTORIES } from "./backend-factories.js";
import { ConnectedNode } from "./connected-node.js";
import { FaultLedger } from "./fault-ledger.js";
import { settingsOf, type ScenarioOptions, type Settings } from "./options.js";

const NAMES =
  "alice bob carol dave erin frank grace heidi ivan judy ken lena mia nick olivia peggy quinn rupert sybil trent uma victor wendy xavier yara zoe".split(
    " ",
  );

const ENDINGS = {
  runScenario: "The scenario has ended. Is an `await` missing inside it?",
  cleanUp: "The scenario has ended, and cleanUp() has deleted its conductors. Add new players in their place.",
  cleanAllConductors: "cleanAllConductors() has deleted this conductor. Create a new one.",
};

/** What ended a world. */
export type Ending = keyof typeof ENDINGS;

/** Those that are open, and those that have left files for `cleanAllConductors`. */
const worlds = new Set<World>();

interface NodeOptions {
  label?: string;
  host?: string;
  timeout?: number;
  bootstrapServerUrl?: URL;
}

/** A scenario, as those parts see it that outlast its clean-up. */
export interface WorldOwner {
  /** The latest, which may have ended. */
  readonly world: World;
  /** The one to act on: after `cleanUp`, a new one. */
  openWorld(): World;
  /** Whether a function was given for it to run, as to `runScenario`. */
  readonly hasBody?: boolean;
  /** A suite may set these at any time. */
  readonly signalingServerUrl: URL | undefined;
  readonly disableLocalServices: boolean | undefined;
}

/**
 * Everything that lasts from a network's first conductor to its clean-up. A scenario has one at a time, and
 * conductors outside any scenario share one if they were made with the same signalling server.
 */
export class World {
  /** Told of each as it is made. */
  static onNew?: (world: World) => void;
  readonly settings: Settings;
  /** It has the conductors' processes, the clock and the network's rules. */
  readonly backend: Backend;
  readonly tracing: Tracing;
  readonly faults: FaultLedger;
  readonly moments: Moments;
  readonly cues: Cues;
  readonly conditions: Conditions;
  readonly nodes: ConnectedNode[] = [];
  /** Run when the body of `runScenario` has ended well. They fail by throwing. */
  readonly finalChecks: (() => unknown)[] = [];
  /** Whether `cleanAllConductors` may delete it once none of its conductors runs. */
  isDisposable = false;
  /** Whether an app that defers its membrane proofs is left waiting for them, where enabling it would fail. */
  leavesProofsToUi = false;
  ending: Ending | undefined;
  /** Whether the test, or something that it has started, has asked for the seed. */
  isSeedRead = false;
  /** The URLs of the bootstrap servers that `stopLocalServices` has stopped. */
  readonly stoppedServers = new Set<string>();
  #firstBootstrapUrl: string | undefined;
  readonly #counts = new Map<string, number>();
  readonly #closeListeners: (() => void)[] = [];

  constructor(
    options?: ScenarioOptions,
    public owner?: WorldOwner,
    readonly url: URL = newServerUrl(),
  ) {
    refuseInConductorProcess();
    this.settings = settingsOf(options);
    const backend = (this.backend = BACKEND_FACTORIES[this.settings.backend](this.settings.backendOptions));
    this.tracing = new Tracing(backend, this.settings.trace);
    this.faults = new FaultLedger(backend);
    if (this.settings.lateRecordsMs > 0) this.faults.makeRecordsLate(this.settings.lateRecordsMs);
    this.moments = new Moments(backend);
    this.cues = new Cues(this.moments, backend.clock);
    this.conditions = new Conditions(backend);
    worlds.add(this);
    World.onNew?.(this);
  }

  /** Tryorama's functions say which network they mean by the URL of its signalling server. */
  static find({ href }: URL): World | undefined {
    const open = World.all().filter((world) => !world.ending);
    const own = open.find((world) => world.url.href === href);
    if (own && !own.isDown) return own;
    return open.findLast((world) => world.owner?.signalingServerUrl?.href === href) ?? own;
  }

  static at(url: URL): World {
    return World.find(url) ?? Object.assign(new World(undefined, undefined, url), { isDisposable: true });
  }

  static all(): World[] {
    return [...worlds];
  }

  get seed(): number {
    this.isSeedRead = true;
    return this.settings.backendOptions.seed;
  }

  /** None of its conductors runs or is starting. */
  get isDown(): boolean {
    return this.nodes.every(({ isDown }) => isDown);
  }

  addNode({ label, host, timeout, bootstrapServerUrl }: NodeOptions): ConnectedNode {
    this.assertOpen();
    const { hosts = [LOCAL_HOST] } = this.backend;
    if (host !== undefined && !hosts.includes(host))
      throw new TypeError(
        `There is no host ${inspect(host)} in the option \`hosts\`. Choose from: ${hosts.join(", ")}.`,
      );
    const timeoutMs = durationOf("timeout", timeout ?? this.settings.timeoutMs);
    const count = this.nodes.length;
    const base = label || (NAMES[count] ?? `player-${count + 1}`);
    let name = base;
    for (let copy = 2; this.backend.nodes.some(({ id }) => id === name); copy++) name = `${base}-${copy}`;
    const settings = { ...this.settings.node, bootstrapServer: this.#bootstrapServerOf(name, bootstrapServerUrl) };
    const connected = new ConnectedNode(this, this.backend.addNode(name, settings, host), timeoutMs);
    this.nodes.push(connected);
    return connected;
  }

  /** Does what makes each item join the network. Real conductors that join at the same moment may fail to connect. */
  joinEach<Item, Result>(items: readonly Item[], join: Mapper<Item, Result>): Promise<Result[]> {
    return (this.backend.name === "holochain" ? mapSeries : mapParallel)(items, join);
  }

  /** Gives "churn 1", then "churn 2": a label by which each use of something draws its own numbers from the seed. */
  nextLabel(name: string): string {
    const count = (this.#counts.get(name) ?? 0) + 1;
    this.#counts.set(name, count);
    return `${name} ${count}`;
  }

  /** An id in the form of a UUID. It comes from the backend's random source, so that a seed repeats it. */
  newId(): string {
    const hex = Buffer.from(this.backend.randomBytes(16)).toString("hex");
    return hex.replace(/(.{8})(.{4}).(.{3}).(.{3})/, "$1-$2-4$3-8$4-");
  }

  assertOpen(): void {
    if (this.ending) throw new Error(ENDINGS[this.ending]);
  }

  onClose(listener: () => void): void {
    this.#closeListeners.push(listener);
  }

  /** Keeps anything new from starting, while the conductors have yet to be shut down. */
  beginClosing(ending: Ending): void {
    this.ending = ending;
    this.faults.abandon();
    this.cues.stop();
    this.conditions.stop();
    for (const { credentials } of this.nodes) credentials?.withdraw();
    for (const listener of this.#closeListeners.splice(0)) listener();
  }

  async close(ending: Ending, keepFiles = false): Promise<void> {
    this.beginClosing(ending);
    this.isDisposable = true;
    // Files that are kept are for `cleanAllConductors` to find.
    if (!keepFiles || this.backend.clock.isVirtual) worlds.delete(this);
    await this.backend.close({ keepFiles });
  }

  /** The first URL that a conductor gives, and none, stand for the network's usual server. */
  #bootstrapServerOf(node: string, url: URL | undefined): string | undefined {
    if (this.owner?.disableLocalServices || this.stoppedServers.has(String(url))) return `none for ${node}`;
    this.#firstBootstrapUrl ??= url && String(url);
    return !url || String(url) === this.#firstBootstrapUrl ? undefined : String(url);
  }
}

/** Names a network. Nothing listens there, and nothing connects to it. */
export function newServerUrl(): URL {
  return new URL(`ws://fermata.invalid/${uniqueHex()}`);
}
