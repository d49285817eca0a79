import { inspect } from "node:util";
import type { AppWebsocket, CellId, Signal } from "@holochain/client";
import type { Conductor } from "../conductors/conductor.js";
import { durationOf } from "../input/checks.js";
import { sleep } from "../script/wait-until.js";
import { listOf, obstaclesIn } from "../waits/obstacles.js";
import { activeNodes, isQuiet } from "../waits/quiet.js";

/** A signal that an app emitted. The type parameter lets a test state its payload's shape. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- so that `signal.payload.type` needs no cast
export interface ReceivedSignal<Payload = any> {
  /** The cell that emitted it. */
  cell_id: CellId;
  /** The zome that emitted it. */
  zome_name: string;
  /** What it carries, decoded. */
  payload: Payload;
}

/** Selects the signals for which it returns a truthy value. */
export type SignalFilter<Payload = ReceivedSignal["payload"]> = (signal: ReceivedSignal<Payload>) => unknown;

const DEFAULT_TIMEOUT_MS = 20_000;
const LISTED_SIGNALS = 5;
/** How long `none` listens on a backend that cannot tell when its conductors are done. */
const LISTEN_MS = 2000;

/** A player's app signals, kept from the start so that a test can ask for one after it has come. */
export class Signals {
  readonly #conductor: Conductor;
  readonly #appWs: AppWebsocket;
  readonly #installedAt: number | undefined;
  readonly #received: ReceivedSignal[] = [];
  readonly #untaken = new Set<ReceivedSignal>();
  readonly #listeners = new Set<() => void>();
  readonly #waits = new Set<Promise<unknown>>();

  /** @internal */
  constructor(conductor: Conductor, appWs: AppWebsocket) {
    this.#conductor = conductor;
    this.#appWs = appWs;
    this.#installedAt = appWs.cachedAppInfo?.installed_at;
    appWs.client.on("signal", (signal: Signal) => {
      if (signal.type !== "app") return;
      this.#received.push(signal.value as ReceivedSignal);
      this.#untaken.add(signal.value as ReceivedSignal);
      this.#changed();
    });
    conductor.world.onClose(() => {
      // A wait that the test left behind must not become an unhandled rejection.
      void Promise.allSettled(this.#waits);
      this.#changed();
    });
  }

  /** All so far, taken or not, in the order in which they came. */
  get received(): ReceivedSignal[] {
    return [...this.#received];
  }

  /** Takes the oldest matching signal that has not been taken, and waits for one if there is none. */
  next<Payload = ReceivedSignal["payload"]>(
    filter?: SignalFilter<Payload>,
    timeoutMs = DEFAULT_TIMEOUT_MS,
  ): Promise<ReceivedSignal<Payload>> {
    return this.#track(this.#take(1, filter, timeoutMs).then(([signal]) => signal));
  }

  /** Like `next`, for several. It takes none until all are there. */
  take<Payload = ReceivedSignal["payload"]>(
    count: number,
    filter?: SignalFilter<Payload>,
    timeoutMs = DEFAULT_TIMEOUT_MS,
  ): Promise<ReceivedSignal<Payload>[]> {
    return this.#track(this.#take(count, filter, timeoutMs));
  }

  /** Waits until the conductors have nothing left to do, and rejects if a matching signal is there to be taken. */
  async none<Payload = ReceivedSignal["payload"]>(
    filter?: SignalFilter<Payload>,
    timeoutMs = DEFAULT_TIMEOUT_MS,
  ): Promise<void> {
    const { backend, name, world } = this.#conductor;
    if (backend.survey) {
      const check = async (): Promise<boolean> =>
        this.#matching(1, filter).length > 0 || (backend.rules.delayed === 0 && isQuiet(await backend.survey!()));
      const explain = async (): Promise<string> => {
        const busy = activeNodes(await backend.survey!());
        return busy.length > 0 ? `Work is still under way at ${listOf(busy)}.` : "A rule is still delaying messages.";
      };
      const what = "the conductors to finish their work";
      await world.moments.wait({ what, check, explain, timeoutMs: durationOf("timeoutMs", timeoutMs) });
    } else {
      await sleep(backend, LISTEN_MS);
    }
    const [unwanted] = this.#matching(1, filter);
    if (unwanted) throw new Error(`${name} received a signal that should not have come: ${describe(unwanted)}`);
  }

  async #take(count: number, filter: SignalFilter | undefined, timeoutMs: number): Promise<ReceivedSignal[]> {
    if (!Number.isInteger(count) || count < 0)
      throw new TypeError(`The number of signals must be a whole number, but it is ${inspect(count)}.`);
    const { name, world } = this.#conductor;
    return world.moments.wait({
      what: `${count === 1 ? "a signal" : `${count} signals`} at ${name}`,
      moment: `${name} signal`,
      timeoutMs: durationOf("timeoutMs", timeoutMs),
      check: () => {
        const signals = this.#matching(count, filter);
        if (signals.length < count) return void world.assertOpen();
        for (const signal of signals) this.#untaken.delete(signal);
        return signals;
      },
      explain: () => this.#explain(),
      watchers: this.#listeners,
    });
  }

  #matching(limit: number, filter: SignalFilter | undefined): ReceivedSignal[] {
    if (filter !== undefined && typeof filter !== "function")
      throw new TypeError(`A signal filter must be a function, but it is ${inspect(filter)}.`);
    const found: ReceivedSignal[] = [];
    for (const signal of this.#untaken) {
      if (found.length === limit) break;
      if (!filter || filter(signal)) found.push(signal);
    }
    return found;
  }

  async #explain(): Promise<string> {
    const { backend, name } = this.#conductor;
    return [
      `${name} has received ${this.#received.length}, of which ${this.#untaken.size} are not taken.`,
      ...[...this.#untaken].slice(-LISTED_SIGNALS).map((signal) => `  ${describe(signal)}`),
      ...(await this.#whyDeaf()),
      ...(await obstaclesIn(backend)),
    ].join("\n");
  }

  /** Why no signal at all can reach this player, if that is so. */
  async #whyDeaf(): Promise<string[]> {
    const { name, isRunning } = this.#conductor;
    const { client, installedAppId } = this.#appWs;
    if (!isRunning) return [`${name}'s conductor is not running.`];
    const apps = await this.#conductor.adminWs().listApps({});
    const app = apps.find(({ installed_app_id }) => installed_app_id === installedAppId);
    if (!app) return [`${name}'s app has been uninstalled.`];
    if (app.installed_at !== this.#installedAt)
      return [`${name}'s app has been installed again, and only a socket that connected since gets its signals.`];
    if (app.status.type !== "enabled") return [`${name}'s app is not enabled.`];
    return client.socket.readyState === client.socket.OPEN ? [] : [`${name}'s app socket is closed.`];
  }

  #track<Result>(wait: Promise<Result>): Promise<Result> {
    const tracked = wait.finally(() => this.#waits.delete(tracked));
    this.#waits.add(tracked);
    return tracked;
  }

  #changed(): void {
    for (const listener of this.#listeners) listener();
  }
}

function describe({ zome_name, payload }: ReceivedSignal): string {
  return `${zome_name}: ${inspect(payload, { depth: 1, maxArrayLength: 4, maxStringLength: 80, breakLength: Infinity, compact: true })}`;
}
